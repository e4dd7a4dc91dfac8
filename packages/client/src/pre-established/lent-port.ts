import type { MediaPort, Port } from "../media/port.ts";

/** More than the server holds back while its Connect is unanswered. */
const MAX_HELD = 1024;

/** The use of a port that outlives its borrower. Only a borrower that `steers` may aim or move it. */
export class LentPort implements Port {
  private receive: ((datagram: Buffer) => void) | undefined;
  private held: Buffer[] = [];
  private closed = false;

  constructor(
    private readonly port: MediaPort,
    private readonly steers = false,
  ) {}

  get number(): number {
    return this.port.number;
  }

  aim(remote: Parameters<Port["aim"]>[0]): void {
    if (this.steers && !this.closed) this.port.aim(remote);
  }

  async move(host: string): Promise<void> {
    if (this.steers && !this.closed) await this.port.move(host);
  }

  listen(receive: (datagram: Buffer) => void): void {
    this.receive = receive;
    for (const datagram of this.held.splice(0)) this.deliver(datagram);
  }

  deliver(datagram: Buffer): void {
    if (this.closed) return;
    if (this.receive) this.receive(datagram);
    else if (this.held.length < MAX_HELD) this.held.push(datagram);
  }

  send(datagram: Buffer): void {
    if (!this.closed) this.port.send(datagram);
  }

  close(): void {
    this.closed = true;
  }
}
