// The least that Node can do with a datagram. Prints its port, then lives until its parent goes.
//   echo                      sends each datagram back
//   relay COUNT PORT WITNESS  sends each to PORT COUNT - 1 times, then to WITNESS
//   spread COUNT PORT WITNESS the same from COUNT sockets, as media must
//   deaf                      reads nothing, so the kernel drops what it is sent
import { createSocket } from "node:dgram";
import { readSync, writeSync } from "node:fs";

const HOST = "127.0.0.1";
const [mode, ...numbers] = process.argv.slice(2);
const [count, port, witness] = numbers.map(Number);
const lookup = (name, _family, done) => done(null, name, 4);
const open = () => createSocket({ type: "udp4", lookup });
const socket = open();
const senders = Array.from({ length: count ?? 0 }, () => (mode === "spread" ? open().bind(0, HOST) : socket));

socket.on("message", (datagram, from) => {
  if (mode === "echo") return socket.send(datagram, from.port, HOST);
  for (let sent = 1; sent < count; sent++) senders[sent].send(datagram, port, HOST);
  socket.send(datagram, witness, HOST);
});
socket.bind(0, HOST, () => {
  writeSync(1, String(socket.address().port));
  if (mode !== "deaf") return process.stdin.on("end", () => process.exit()).resume();
  readSync(0, Buffer.alloc(1));
  process.exit();
});
