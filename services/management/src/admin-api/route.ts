import type { FastifyReply, FastifyRequest } from "fastify";
import type { z } from "zod";
import type { Caller } from "./callers.ts";

export const API_PREFIX = "/api/v1";

/** All that is said about an operation: requests are checked against it, and openapi.json is made from it. */
export interface Route {
  /** A read-only token may GET. The other methods need an administrator's. */
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Below the prefix, such as `/users/{id}`. */
  path: string;
  /** The OpenAPI operationId. */
  name: string;
  summary: string;
  params?: z.ZodObject;
  /** Each value is a string. A parameter that is not named here is refused. */
  query?: z.ZodObject;
  /** The request headers that the handler reads, with their meanings. */
  headers?: Record<string, string>;
  /** A JSON body. */
  body?: z.ZodType;
  /** In place of `body`, one that the handler reads from `bytes`: its schema for each media type. */
  upload?: Record<string, z.ZodType>;
  maxBodyBytes?: number;
  /** The JSON answer. Without it or `streams`, the answer is 204. A schema with `.meta({ id })` becomes a component. */
  response?: z.ZodType;
  /** The media type of an answer that the handler returns as a `Readable`, or writes itself. */
  streams?: string;
  /** The status of success, if it is not 200 or 204. */
  status?: number;
  /** Further statuses, with their causes. A handler refuses by throwing `HttpProblem`. */
  statuses?: Record<number, string>;
}

type Parsed<Schema> = Schema extends z.ZodType ? z.output<Schema> : undefined;

export interface Call<Declared extends Route> {
  params: Parsed<Declared["params"]>;
  query: Parsed<Declared["query"]>;
  body: Parsed<Declared["body"]>;
  bytes: Buffer;
  caller: Caller;
  request: FastifyRequest;
  reply: FastifyReply;
}

type Answer<Declared extends Route> = Declared extends { streams: string }
  ? unknown
  : Declared extends { response: z.ZodType }
    ? z.output<Declared["response"]>
    : unknown;

export type Handler<Declared extends Route> = (call: Call<Declared>) => Answer<Declared> | Promise<Answer<Declared>>;

export const successOf = ({ status, response, streams }: Route): number => status ?? (response || streams ? 200 : 204);
