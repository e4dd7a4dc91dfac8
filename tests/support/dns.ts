import { createSocket } from "node:dgram";
import { once } from "node:events";
import { AUTHORITATIVE_ANSWER, decode, encode } from "dns-packet";

/** A DNS server on loopback that answers from `records`, by "TYPE NAME". */
export async function dnsServer() {
  const records = new Map<string, unknown[]>();
  const socket = createSocket("udp4");
  socket.on("message", (query, { address, port }) => {
    const { id, questions } = decode(query);
    const [{ type, name }] = questions;
    const answers = (records.get(`${type} ${name.toLowerCase()}`) ?? []).map((data) => ({ type, name, ttl: 0, data }));
    socket.send(encode({ id, type: "response", flags: AUTHORITATIVE_ANSWER, questions, answers }), port, address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return { records, address: `127.0.0.1:${socket.address().port}`, close: () => once(socket.close(), "close") };
}
