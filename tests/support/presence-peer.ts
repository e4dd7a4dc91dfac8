import { type Raw, rawSip } from "./raw-sip.ts";

export const CORE = "127.0.0.9";
export const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
export const MAX = "4294967295";

export const info = (subject: string, caller = "") => [
  "application/vnd.3gpp.mcptt-info+xml",
  `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-request-uri>${subject}</mcptt-request-uri>
  <mcptt-calling-user-id>${caller}</mcptt-calling-user-id></mcptt-Params></mcpttinfo>`,
];
export const pidf = (entity: string, tuple: string, attribute: string, pId = "p") => [
  "application/pidf+xml",
  `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="${entity}">
  <tuple id="${tuple}"><status><m:affiliation ${attribute}/></status></tuple><m:p-id>${pId}</m:p-id></presence>`,
];
export const filter = (tuple: string) => [
  "application/simple-filter+xml",
  `<filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"><filter id="1"><what>
  <include>//pidf:presence/pidf:tuple[@id="${tuple}"]</include></what></filter></filter-set>`,
];

/** Pass `closeAll` to `afterEach`. The cluster must trust CORE. */
export function presencePeersOn(server: () => { sip: string }) {
  const sockets = [];
  /** A trusted peer that writes its own SIP, asserting `identity`. */
  async function core(identity: string) {
    const socket = await rawSip(server().sip, { host: CORE });
    sockets.push(socket);
    const nextNotify = () => socket.take(({ status, method }) => !status && method === "NOTIFY");
    return {
      ...socket,
      ask(method: string, to: string, parts: string[][], fields = {}) {
        const body = parts.map(([type, text]) => `--b\r\nContent-Type: ${type}\r\n\r\n${text}\r\n`).join("");
        const usual = {
          Event: "presence",
          Expires: MAX,
          "P-Asserted-Identity": `<${identity}>`,
          "P-Asserted-Service": ICSI,
          "Content-Type": body ? "multipart/mixed;boundary=b" : undefined,
        };
        return socket.ask(method, `sip:${to}@mcptt.test`, { ...usual, ...fields }, body && `${body}--b--\r\n`);
      },
      nextNotify,
      /** Answers NOTIFYs until one has `text`. */
      async notified(text: string): Promise<Raw> {
        for (;;) {
          const notify = await nextNotify();
          socket.respond(notify, 200);
          if (notify.text.includes(text)) return notify;
        }
      },
    };
  }

  return { core, closeAll: () => Promise.all(sockets.splice(0).map((socket) => socket.close())) };
}
