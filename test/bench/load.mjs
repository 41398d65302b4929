// `load.mjs <url> <body> <seconds>` prints the requests a second. It speaks on bare sockets, since an
// HTTP client in Node costs more than the servers that it would measure.
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const CONNECTIONS = 32;
const WARM_UP = 1500;

const [address, body, seconds] = process.argv.slice(2);
const { host, hostname, port, pathname } = new URL(address);
const request = Buffer.from(
  `POST ${pathname} HTTP/1.1\r\nHost: ${host}\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
);

let answered = 0;
for (let count = 0; count < CONNECTIONS; count++) {
  const socket = connect(Number(port), hostname).setNoDelay().setEncoding("latin1");
  let received = "";
  socket.on("data", (text) => {
    received += String(text);
    const length = Number(/\r\ncontent-length: (\d+)\r\n/i.exec(received)?.[1] ?? Infinity);
    const isWhole =
      received.length >= received.indexOf("\r\n\r\n") + 4 + length ||
      received.endsWith("\r\n0\r\n\r\n");
    if (!isWhole) return;
    if (!received.startsWith("HTTP/1.1 200") || !received.includes('"total":30')) {
      throw new Error(received);
    }
    received = "";
    answered++;
    socket.write(request);
  });
  socket.write(request);
}

await sleep(WARM_UP);
const [before, start] = [answered, performance.now()];
await sleep(Number(seconds) * 1000);
if (answered === before) throw new Error("Nothing was answered");
console.log(((answered - before) * 1000) / (performance.now() - start));
process.exit();
