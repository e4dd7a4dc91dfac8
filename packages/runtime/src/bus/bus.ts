import type { Service } from "../process/service.ts";
import { connectNats } from "./connection.ts";

/** A process that has not run for this long may have been passed over, and its work given to another. */
export const STALL = 1500;
const PULSE = 250;

/** Publish and subscribe, at most once. */
export interface Bus {
  readonly connected: boolean;
  /** Dropped while disconnected. */
  publish(subject: string, data: Uint8Array): void;
  /** Returns the way to unsubscribe. */
  subscribe(subject: string, receive: (data: Uint8Array) => void): () => void;
  /** Messages may have been missed: the connection is back, or the process has been frozen. */
  onReconnect(listener: () => void): void;
  /** Resolves once the server has every subscription made so far. */
  flush(): Promise<void>;
}

/** Waits for NATS, and reconnects for ever. */
export async function connectBus(service: Service): Promise<Bus> {
  const { log, settings } = service;
  const connection = await connectNats(service);

  let connected = true;
  let closing = false;
  const reconnectListeners: (() => void)[] = [];
  void (async () => {
    for await (const { type } of connection.status()) {
      if (type !== "disconnect" && type !== "reconnect") continue;
      connected = type === "reconnect";
      log.warn(connected ? "NATS is back" : "lost NATS");
      if (connected) for (const listener of reconnectListeners) listener();
    }
  })();
  // The client gives up only on errors such as a revoked token. Exiting puts that in front of the operator.
  void connection.closed().then((error) => {
    connected = false;
    if (!closing) throw new Error(`NATS closed the connection: ${error?.message}`);
  });
  service.readyWhen(() => connected);
  service.status("bus", () => ({ messages: connection.stats().outMsgs, bytes: connection.stats().outBytes }));
  service.onStop(async () => {
    closing = true;
    if (connected) await connection.flush();
    await connection.close();
  });

  // What waited in the socket during a freeze is dropped. Whatever is still wanted of it is being repeated.
  let ranAt = performance.now();
  let catchingUp = false;
  const isBehind = (): boolean => {
    const now = performance.now();
    if (now - ranAt > STALL && !catchingUp) {
      log.warn({ ms: Math.round(now - ranAt) }, "the process stood still; dropping the bus messages that waited");
      catchingUp = true;
      void flush().then(() => {
        catchingUp = false;
        for (const listener of reconnectListeners) listener();
      });
    }
    ranAt = now;
    return catchingUp;
  };
  // A disconnection rejects the flush; the client then sends its subscriptions again by itself.
  const flush = (): Promise<void> => connection.flush().catch(() => {});
  setInterval(isBehind, PULSE).unref();

  const named = (subject: string): string => `${settings.MCPTT_BUS_PREFIX}.${subject}`;
  return {
    get connected() {
      return connected;
    },
    publish(subject, data) {
      if (connected && !connection.isClosed()) connection.publish(named(subject), data);
    },
    subscribe(subject, receive) {
      const subscription = connection.subscribe(named(subject), {
        callback: (error, message) => {
          // An exception that reached the client's reader would end the subscription.
          try {
            if (error) throw error;
            if (!isBehind()) receive(message.data);
          } catch (err) {
            log.error({ err, subject }, "dropped a bus message");
          }
        },
      });
      return () => subscription.unsubscribe();
    },
    onReconnect: (listener) => reconnectListeners.push(listener),
    flush,
  };
}
