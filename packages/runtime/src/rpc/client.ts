import { setTimeout as delay } from "node:timers/promises";
import * as grpc from "@grpc/grpc-js";
import { SpanKind } from "@opentelemetry/api";
import type { HostPort } from "../process/settings.ts";
import { counter } from "../telemetry/metrics.ts";
import { isSampled, traced, traceparentOf } from "../telemetry/tracing.ts";
import { Unavailable } from "../unavailable.ts";
import { replicaTarget } from "./replicas.ts";
import { MAX_RPC_BYTES, RpcError } from "./server.ts";

const PATIENCE = 3000;
/** Shorter than the patience, so that a frozen replica is passed over. */
const ATTEMPT_TIMEOUT = 1500;
const RETRY_DELAY = 50;
const { UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL, UNIMPLEMENTED } = grpc.status;
/** A replica lacks a method while it starts, or until it is upgraded. */
const WORTH_REPEATING = [UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, UNIMPLEMENTED];

const unanswered = counter({
  name: "mcptt.rpc.failures",
  help: "gRPC calls that no replica answered in time.",
  labels: ["method"],
});

export interface Watcher<Response> {
  onMessage(response: Response): void;
  /** The stream broke or could not be opened; it is tried again. */
  onBreak?(): void;
}

/** Calls spread over a service's replicas. Every method must be safe to repeat. */
export class RpcClient {
  private readonly client: grpc.Client;

  constructor(
    addresses: HostPort[],
    private readonly token: string | undefined,
    /** Every call and watch goes to one replica, for as long as that one is there. */
    { sticky = false } = {},
  ) {
    const policy = sticky ? { pick_first: {} } : { round_robin: {} };
    this.client = new grpc.Client(replicaTarget(addresses), grpc.credentials.createInsecure(), {
      "grpc.service_config": JSON.stringify({ loadBalancingConfig: [policy] }),
      "grpc.initial_reconnect_backoff_ms": 50,
      "grpc.max_reconnect_backoff_ms": 200,
      "grpc.keepalive_time_ms": 1000,
      "grpc.keepalive_timeout_ms": 3000,
      "grpc.max_receive_message_length": MAX_RPC_BYTES,
      "grpc.enable_http_proxy": 0,
      "grpc.enable_retries": 0,
      "grpc.enable_channelz": 0,
    });
  }

  /** Throws `Unavailable` when no replica has answered within `patience` milliseconds. */
  call<Request, Response>(
    method: grpc.MethodDefinition<Request, Response>,
    request: Request,
    patience: number = PATIENCE,
  ): Promise<Response> {
    return traced(method.path, traceparentOf(), SpanKind.CLIENT, async () => {
      const failures = unanswered.of(method.path);
      const giveUpAt = Date.now() + patience;
      for (;;) {
        try {
          return await this.attempt(method, request, Math.min(giveUpAt, Date.now() + ATTEMPT_TIMEOUT));
        } catch (error) {
          const { code, details } = error as grpc.ServiceError;
          // grpc-js reports a connection that is cut in mid-call as INTERNAL, with the RST_STREAM in its details.
          const cut = code === INTERNAL && details.includes("RST_STREAM");
          if (!cut && !WORTH_REPEATING.includes(code)) throw new RpcError(code, details);
          if (Date.now() + RETRY_DELAY >= giveUpAt) {
            failures.value++;
            throw new Unavailable(`${method.path}: ${details}`);
          }
          await delay(RETRY_DELAY);
        }
      }
    });
  }

  /** Keeps a server stream open, through failures, until the returned function is called. */
  watch<Request, Response>(
    method: grpc.MethodDefinition<Request, Response>,
    request: Request,
    watcher: Watcher<Response>,
  ): () => void {
    let stream: grpc.ClientReadableStream<Response>;
    let retry: NodeJS.Timeout | undefined;
    let stopped = false;
    const open = (): void => {
      const { path, requestSerialize, responseDeserialize } = method;
      stream = this.client.makeServerStreamRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        this.metadata(),
      );
      stream.on("data", (response: Response) => watcher.onMessage(response));
      // Every ending, error or not, also emits "status".
      stream.on("error", () => {});
      stream.on("status", () => {
        if (stopped) return;
        watcher.onBreak?.();
        retry = setTimeout(open, RETRY_DELAY);
      });
    };
    open();
    return () => {
      stopped = true;
      clearTimeout(retry);
      stream.cancel();
    };
  }

  close(): void {
    this.client.close();
  }

  private attempt<Request, Response>(
    { path, requestSerialize, responseDeserialize }: grpc.MethodDefinition<Request, Response>,
    request: Request,
    deadline: number,
  ): Promise<Response> {
    const metadata = this.metadata();
    const traceparent = traceparentOf();
    if (isSampled(traceparent)) metadata.set("traceparent", traceparent);
    return new Promise((resolve, reject) =>
      this.client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        metadata,
        { deadline },
        (error, response) => (response === undefined ? reject(error) : resolve(response)),
      ),
    );
  }

  private metadata(): grpc.Metadata {
    const metadata = new grpc.Metadata({ waitForReady: true });
    if (this.token !== undefined) metadata.set("authorization", `Bearer ${this.token}`);
    return metadata;
  }
}
