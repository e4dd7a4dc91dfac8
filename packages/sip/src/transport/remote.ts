import type { Frame } from "../wire/parse.ts";

export const DEFAULT_PORT = 5060;
export const DEFAULT_TLS_PORT = 5061;

export interface SocketAddress {
  host: string;
  port: number;
}

/** The far end of a hop. */
export interface Remote extends SocketAddress {
  transport: "udp" | "tcp" | "tls";
  /** The far end opened the connection, so if that is gone we do not open another. */
  inbound?: boolean;
  /** On TLS that we open: whom its certificate must name. The default is `host`. */
  serverName?: string;
  /** On a TLS connection: the names in its certificate, if that was verified. */
  certified?: string[];
}

export interface Receiver {
  onFrame(frame: Frame, remote: Remote): void;
  onDisconnect(remote: Remote): void;
  onError(error: unknown): void;
}

export type OnFailure = (error: Error) => void;

/** RFC 5626 3.5.1. */
export const PING = Buffer.from("\r\n\r\n");
export const PONG = Buffer.from("\r\n");
