import { randomUUID } from "node:crypto";
import type { Socket } from "node:dgram";
import { LOOPBACK, openUdp, portOf } from "./udp.ts";

const T1 = 500;
const T2 = 4000;

/** The first value of a header, in the spelling that both servers write. */
export function field(message: string, name: string): string {
  const at = message.indexOf(`\r\n${name}: `);
  return at < 0 ? "" : message.slice(at + name.length + 4, message.indexOf("\r\n", at + 2));
}

export const statusOf = (response: string): number => Number(response.slice(8, 11));
export const uriIn = (address: string): string => address.slice(address.indexOf("<") + 1, address.indexOf(">"));

/** `headers` are whole lines. */
export interface Content {
  headers?: string;
  body?: string;
}

export interface Request extends Content {
  method: string;
  uri: string;
  from: string;
  to: string;
  callId: string;
  cseq: number;
  branch: string;
}

interface Transaction {
  request: Request;
  text: string;
  interval: number;
  repeatAt: number;
  giveUpAt: number;
  resolve(response: string): void;
}

const tail = ({ headers = "", body = "" }: Content): string =>
  `${headers}Content-Length: ${body.length}\r\n\r\n${body}`;

/**
 * SIP over one UDP socket, by joining and searching ASCII strings: the generator shares its cores with the server. It
 * retransmits as RFC 3261 17.1 says, so that overload meets real repeats.
 */
export class Peer {
  readonly address: string;
  retransmissions = 0;
  readonly handlers = new Map<string, (request: string) => void>();
  private readonly transactions = new Map<string, Transaction>();
  private readonly timer = setInterval(() => this.repeat(), 100);
  private readonly prefix = randomUUID().slice(0, 8);
  private ids = 0;

  private constructor(
    private readonly socket: Socket,
    private readonly serverPort: number,
  ) {
    this.address = `${LOOPBACK}:${portOf(socket)}`;
    socket.on("message", (datagram) => this.receive(datagram.toString("latin1")));
  }

  static async open(serverPort: number): Promise<Peer> {
    return new Peer(await openUdp(), serverPort);
  }

  newId(): string {
    return `${this.prefix}-${this.ids++}`;
  }

  /** A request outside any dialog. */
  begin(method: string, uri: string, from: string, content: Content): Request {
    const id = this.newId();
    return { method, uri, from: `<${from}>;tag=${id}`, to: `<${uri}>`, callId: id, cseq: 1, branch: id, ...content };
  }

  /** The final response; at worst a made-up 408. */
  ask(request: Request): Promise<string> {
    const text = this.send(request);
    const now = performance.now();
    return new Promise((resolve) => {
      const timing = { interval: T1, repeatAt: now + T1, giveUpAt: now + 64 * T1 };
      this.transactions.set(`${request.branch} ${request.method}`, { request, text, resolve, ...timing });
    });
  }

  send(request: Request): string {
    const { method, uri, from, to, callId, cseq, branch } = request;
    return this.write(
      `${method} ${uri} SIP/2.0\r\nVia: SIP/2.0/UDP ${this.address};branch=z9hG4bK${branch}\r\nMax-Forwards: 70\r\n` +
        `From: ${from}\r\nTo: ${to}\r\nCall-ID: ${callId}\r\nCSeq: ${cseq} ${method}\r\n${tail(request)}`,
    );
  }

  respond(request: string, status: string, content: Content = {}): void {
    const to = field(request, "To");
    this.write(
      `SIP/2.0 ${status}\r\n${request.match(/^Via: .*\r\n/gm)?.join("")}From: ${field(request, "From")}\r\n` +
        `To: ${to.includes(";tag=") ? to : `${to};tag=callee`}\r\nCall-ID: ${field(request, "Call-ID")}\r\n` +
        `CSeq: ${field(request, "CSeq")}\r\n${tail(content)}`,
    );
  }

  close(): void {
    clearInterval(this.timer);
    this.socket.close();
  }

  private write(text: string): string {
    this.socket.send(text, this.serverPort, LOOPBACK);
    return text;
  }

  private receive(message: string): void {
    if (!message.startsWith("SIP/2.0 ")) {
      this.handlers.get(message.slice(0, message.indexOf(" ")))?.(message);
      return;
    }
    const method = field(message, "CSeq").split(" ")[1];
    const key = `${/z9hG4bK([\w-]+)/.exec(message)?.[1]} ${method}`;
    const transaction = this.transactions.get(key);
    if (!transaction) return;
    if (statusOf(message) >= 200) {
      this.transactions.delete(key);
      if (method === "INVITE" && statusOf(message) >= 300) {
        this.send({ ...transaction.request, method: "ACK", to: field(message, "To"), headers: "", body: "" });
      }
      transaction.resolve(message);
    } else if (method === "INVITE") {
      transaction.repeatAt = Infinity;
    }
  }

  private repeat(): void {
    const now = performance.now();
    for (const [key, transaction] of this.transactions) {
      if (now > transaction.giveUpAt) {
        this.transactions.delete(key);
        transaction.resolve("SIP/2.0 408 No response\r\n\r\n");
      } else if (now > transaction.repeatAt) {
        transaction.interval = Math.min(2 * transaction.interval, T2);
        transaction.repeatAt = now + transaction.interval;
        this.retransmissions++;
        this.write(transaction.text);
      }
    }
  }
}

export function expectOk(response: string, what: string): string {
  if (statusOf(response) < 300) return response;
  throw new Error(`${what}: ${response.slice(0, response.indexOf("\r"))} ${field(response, "Warning")}`.trim());
}
