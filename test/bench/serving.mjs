// How many requests a server answers, beside Fastify, tsoa and GoFrame, and what streams cost in memory.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { truncateSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { env, median, node, path, ROUNDS } from "./measure.mjs";
import { newFolder } from "./projects.mjs";
import * as servers from "./servers.mjs";

const BODY = {
  name: "Ann Lee",
  age: 30,
  page: 1,
  size: 20,
  note: "A short note.",
  tags: ["new", "trial"],
};
const SECONDS = 3;
const GIGABYTE = 2 ** 30;

const LARGE_FILE = newFolder();
writeFileSync(LARGE_FILE, "");
truncateSync(LARGE_FILE, GIGABYTE);

const canPin = spawnSync("taskset", ["-c", "1", "true"]).status === 0;
const onCore = (core, command) => (canPin ? ["taskset", "-c", String(core), ...command] : command);

async function whileServing(command, use) {
  const [program, ...args] = onCore(0, command);
  const server = spawn(program, args, {
    env: { ...env, LARGE_FILE },
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    return await use((await once(createInterface(server.stdout), "line"))[0]);
  } finally {
    server.kill("SIGKILL");
  }
}

async function rateOf(url) {
  const invalid = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ ...BODY, age: 151 }),
  };
  if ((await (await fetch(`${url}/m0/create`, invalid)).text()).includes("total")) {
    throw new Error(`${url} does not validate`);
  }
  const [program, ...args] = onCore(1, [
    node,
    path("load.mjs"),
    `${url}/m0/create`,
    JSON.stringify(BODY),
    String(SECONDS),
  ]);
  const { status, stdout, stderr } = spawnSync(program, args, { env });
  if (status !== 0) throw new Error(String(stderr));
  return Number(stdout);
}

const COMMANDS = {
  gfgen: servers.gfgen(),
  "Fastify, with JSON schemas": servers.fastify(),
  "tsoa on Express": servers.tsoa(),
  GoFrame: servers.goframe(),
};
const rates = Object.fromEntries(Object.keys(COMMANDS).map((name) => [name, []]));
for (let round = 1; round <= ROUNDS; round++) {
  console.error(`Load, round ${round} of ${ROUNDS}`);
  for (const [name, command] of Object.entries(COMMANDS)) {
    rates[name].push(await whileServing(command, rateOf));
  }
}
console.log("| Server | Requests a second | gfgen's, as a ratio |\n| --- | --- | --- |");
for (const [name, own] of Object.entries(rates)) {
  const ratio = median(own.map((rate, round) => rates.gfgen[round] / rate));
  console.log(
    `| ${name} | ${Math.round(median(own)).toLocaleString("en")} | ${ratio.toFixed(2)} |`,
  );
}

/** The server's memory before the call, and after each quarter of `total` bytes. */
function memoryThrough(route, total, pause) {
  return whileServing(COMMANDS.gfgen, async (url) => {
    const megabytes = async () =>
      Math.round((await (await fetch(`${url}/s/get-memory`)).json()).data / 2 ** 20);
    const samples = [await megabytes()];
    let received = 0;
    for await (const chunk of (await once(get(url + route), "response"))[0]) {
      if (pause) await sleep(pause);
      if ((received += chunk.length) >= (samples.length * total) / 4) {
        samples.push(await megabytes());
      }
      if (received >= total) break;
    }
    if (received < total) throw new Error(`${route} ended after ${received} bytes`);
    return samples.join(" | ");
  });
}
console.log(
  "\n| Server's memory, in MB | Before | A quarter | Half | Three quarters | All |\n| --- | --- | --- | --- | --- | --- |",
);
console.log(`| A 1 GB \`ReadableStream\` | ${await memoryThrough("/s/get-stream", GIGABYTE)} |`);
console.log(`| A 1 GB \`Blob\` of a file | ${await memoryThrough("/s/get-blob", GIGABYTE)} |`);
console.log(
  `| 20 MB of endless events, read slowly | ${await memoryThrough("/s/get-events", 20e6, 25)} |`,
);
