import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";

export const LOOPBACK = "127.0.0.1";

/** A socket on loopback that sends without a name look-up. */
export async function openUdp(): Promise<Socket> {
  const socket = createSocket({ type: "udp4", lookup: (name, _family, done) => done(null, name, 4) });
  const listening = once(socket, "listening");
  socket.bind(0, LOOPBACK);
  await listening;
  socket.setRecvBufferSize(4 << 20);
  return socket;
}

export const portOf = (socket: Socket): number => socket.address().port;
