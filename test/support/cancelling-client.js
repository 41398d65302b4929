// Cancels uploads halfway, from a process of its own: in one process, the race is seldom lost.
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "gfgen/grpc";

const [address, table, rounds] = process.argv.slice(2);
const client = connect(JSON.parse(table), address);

async function* stalling(stop) {
  yield { text: "a" };
  await sleep(20);
  stop();
  await sleep(200);
}

function fail() {
  throw new Error("The disk failed");
}

const ways = {
  source: () => client.tell(stalling(fail)),
  deadline: () =>
    client.tell(
      stalling(() => {}),
      { timeout: 100 },
    ),
  signal() {
    const controller = new AbortController();
    return client.tell(
      stalling(() => controller.abort()),
      { signal: controller.signal },
    );
  },
};

await client.tell([]);
for (let round = 0; round < Number(rounds); round++) {
  for (const way of Object.values(ways)) await way().catch(() => {});
}
