import type { AmrPacking, AnswerMode } from "@mcptt/mcptt";
import type { SipMessage } from "@mcptt/sip";

export interface RadioOptions {
  /** The public user identity. Its user part is the user name for digest and for the token. */
  user: string;
  password: string;
  /** HOST:PORT of the server; the port defaults to 5060, or 5061 with tls. */
  sip: string;
  /** The server's HTTP URL. */
  http: string;
  /** Default: udp. */
  transport?: "udp" | "tcp" | "tls";
  /** With tls: the PEM certificates that the server's is checked against. Default: Node's own roots. */
  ca?: string;
  /** Default: automatic. */
  answerMode?: AnswerMode;
  /** Default: a new `urn:uuid:`. */
  clientId?: string;
  /** The IP address to bind. Default: the one that faces the server. */
  localAddress?: string;
  /** The IP address written in SDP, where it is not the bound one. */
  mediaAddress?: string;
  /** Default: offer both, and take the server's first. */
  packing?: AmrPacking;
  /** Whether a floor request may wait in the queue. Default: true. */
  queueing?: boolean;
  /** Default: `sip:participating@` and `sip:pre-established@`, with the domain of the MCPTT ID. */
  identities?: { participating?: string; preEstablished?: string };
  /** The Resource-Priority values of the service configuration. Default: mcpttp.15, mcpttp.8 and mcpttp.0. */
  resourcePriorities?: { emergency?: string; "imminent-peril"?: string; normal?: string };
  /** How long one request may spend waiting out 503s with Retry-After. Default: 30,000. */
  retryForMs?: number;
  /** Gives up signing in. */
  signal?: AbortSignal;
  /** Sees each SIP message once. What transactions add by themselves (repeats, 100, the ACK of a refusal) is not shown. */
  onSip?(direction: "in" | "out", message: SipMessage): void;
}
