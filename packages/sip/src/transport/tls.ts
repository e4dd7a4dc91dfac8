import { isIP, type Socket, type TcpNetConnectOpts } from "node:net";
import {
  checkServerIdentity,
  connect,
  createSecureContext,
  createServer,
  type SecureContext,
  type Server,
  type TLSSocket,
} from "node:tls";

/** In PEM. Without `ca`, servers are checked against Node's own roots and clients are asked for no certificate. */
export interface TlsCredentials {
  cert?: string;
  key?: string;
  ca?: string;
}

/** RFC 5922 7.1: the DNS names and `sip:DOMAIN` URIs of a verified certificate. A wildcard names nobody. */
export function certifiedNames(socket: TLSSocket): string[] {
  const listed = socket.authorized ? socket.getPeerCertificate().subjectaltname : undefined;
  // Node escapes a comma within a name.
  return (listed?.split(", ") ?? []).flatMap(
    (name) => /^(?:DNS:|URI:sip:)([\w.-]+)$/i.exec(name)?.[1]?.toLowerCase() ?? [],
  );
}

/** Why the far end of an established connection is not `name`, if it is not. */
export function identityFault(socket: TLSSocket, name: string): Error | undefined {
  if (!socket.authorized) return new Error("The peer has no verified certificate");
  return certifiedNames(socket).includes(name) ? undefined : checkServerIdentity(name, socket.getPeerCertificate());
}

/** Handshakes, each with the credentials of its moment. Established connections are not touched by a change. */
export class Tls {
  readonly #server: Server;
  #credentials: TlsCredentials;
  #context: SecureContext;

  constructor(
    private readonly current: () => TlsCredentials,
    handshakeTimeout: number,
    onSecured: (socket: TLSSocket) => void,
  ) {
    this.#credentials = current();
    this.#context = createSecureContext(this.#credentials);
    // Radios have no certificate, so a missing or bad one only means that its sender is no peer.
    const requestCert = this.#credentials.ca !== undefined;
    this.#server = createServer({ ...this.#credentials, requestCert, rejectUnauthorized: false, handshakeTimeout });
    this.#server.on("tlsClientError", (_error, socket) => socket.destroy());
    this.#server.on("secureConnection", (socket) => {
      socket.disableRenegotiation();
      onSecured(socket);
    });
  }

  accept(socket: Socket): void {
    this.#refresh();
    this.#server.emit("connection", socket);
  }

  /** Nothing that is written leaves before the server has proved to be `name`. */
  dial(options: TcpNetConnectOpts, name: string): TLSSocket {
    this.#refresh();
    return connect({
      ...options,
      secureContext: this.#context,
      rejectUnauthorized: true,
      ...(!isIP(name) && { servername: name }),
      checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
    });
  }

  #refresh(): void {
    const credentials = this.current();
    if (credentials === this.#credentials) return;
    this.#context = createSecureContext(credentials);
    this.#server.setSecureContext(credentials);
    this.#credentials = credentials;
  }
}
