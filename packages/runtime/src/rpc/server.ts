import { createHash, timingSafeEqual } from "node:crypto";
import * as grpc from "@grpc/grpc-js";
import { SpanKind } from "@opentelemetry/api";
import type { Service } from "../process/service.ts";
import { formatHostPort, needSetting } from "../process/settings.ts";
import { traced } from "../telemetry/tracing.ts";
import { Unavailable } from "../unavailable.ts";

export const MAX_RPC_BYTES = 64 * 1024 * 1024;

/** Thrown by a handler to choose its status, and by `RpcClient` for any status that retrying cannot mend. */
export class RpcError extends Error {
  constructor(
    readonly code: grpc.status,
    message: string,
  ) {
    super(message);
  }
}

/** Handlers are added one method at a time, typed by the generated definition: `MediaServiceService.sync`. */
export class RpcServer {
  private readonly server = new grpc.Server({
    "grpc.max_receive_message_length": MAX_RPC_BYTES,
    "grpc.enable_channelz": 0,
  });
  private readonly streams = new Set<{ end(): void }>();

  constructor(private readonly service: Service) {}

  unary<Request, Response>(
    method: grpc.MethodDefinition<Request, Response>,
    handle: (request: Request) => Promise<Response> | Response,
  ): this {
    const handler: grpc.handleUnaryCall<Request, Response> = (call, done) => {
      const traceparent = String(call.metadata.get("traceparent")[0] ?? "");
      traced(method.path, traceparent, SpanKind.SERVER, async () => {
        this.authenticate(call.metadata);
        return handle(call.request);
      }).then(
        (response) => done(null, response),
        (error: unknown) => done(this.statusOf(error)),
      );
    };
    this.server.addService({ handler: method }, { handler });
    return this;
  }

  /** `open` returns what to do when the client has gone. */
  stream<Request, Response>(
    method: grpc.MethodDefinition<Request, Response>,
    open: (request: Request, send: (response: Response) => void) => () => void,
  ): this {
    const handler: grpc.handleServerStreamingCall<Request, Response> = (call) => {
      try {
        this.authenticate(call.metadata);
        const close = open(call.request, (response) => {
          // A watcher that has stopped reading is cut off, and starts afresh when it is back.
          if (call.writableLength > 1000) call.end();
          if (call.writable) call.write(response);
        });
        this.streams.add(call);
        call.once("close", () => {
          this.streams.delete(call);
          close();
        });
      } catch (error) {
        call.emit("error", this.statusOf(error));
      }
    };
    this.server.addService({ handler: method }, { handler });
    return this;
  }

  /** Listens on MCPTT_GRPC_LISTEN until the service stops, and returns the port. */
  async listen(): Promise<number> {
    const address = formatHostPort(needSetting(this.service.settings, "MCPTT_GRPC_LISTEN"));
    const port = await new Promise<number>((resolve, reject) =>
      this.server.bindAsync(address, grpc.ServerCredentials.createInsecure(), (error, bound) =>
        error ? reject(new Error(`MCPTT_GRPC_LISTEN ${address}: ${error.message}`)) : resolve(bound),
      ),
    );
    this.service.onStop(async () => {
      for (const stream of this.streams) stream.end();
      await new Promise((resolve) => this.server.tryShutdown(resolve));
    });
    return port;
  }

  private authenticate(metadata: grpc.Metadata): void {
    const token = this.service.settings.MCPTT_GRPC_TOKEN;
    if (token === undefined) return;
    const given = String(metadata.get("authorization")[0] ?? "");
    if (!timingSafeEqual(digest(given), digest(`Bearer ${token}`))) {
      throw new RpcError(grpc.status.UNAUTHENTICATED, "MCPTT_GRPC_TOKEN does not match");
    }
  }

  private statusOf(err: unknown): { code: grpc.status; details: string } {
    if (err instanceof RpcError) return { code: err.code, details: err.message };
    if (err instanceof Unavailable) return { code: grpc.status.UNAVAILABLE, details: err.message };
    this.service.log.error({ err }, "a gRPC handler failed");
    return { code: grpc.status.INTERNAL, details: String(err) };
  }
}

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
