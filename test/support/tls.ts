// TLS to an IP address.
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { generate } from "selfsigned";
import { onTestFinished } from "vitest";

export async function identityAt(ip: string) {
  const pems = await generate([{ name: "commonName", value: "test" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [{ type: 7, ip }] }],
  });
  return { cert: pems.cert, key: pems.private };
}

/** Passes connections on to a port, and keeps each one's first bytes, which hold the server's name. */
export async function helloRecorder(address: string) {
  const hellos: string[] = [];
  const relay = createServer((client) => {
    const server = connect(Number(address.split(":").at(-1)), "127.0.0.1");
    client.once("data", (bytes) => hellos.push(bytes.toString("latin1")));
    client.on("error", () => server.destroy()).pipe(server);
    server.on("error", () => client.destroy()).pipe(client);
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  onTestFinished(() => void relay.close());
  return { address: `127.0.0.1:${(relay.address() as AddressInfo).port}`, hellos };
}
