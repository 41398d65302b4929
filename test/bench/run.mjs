// `npm run bench [generating|serving] [rounds]`: gfgen beside its peers, in one run.
// docs/performance.md gives the method.
import { availableParallelism, cpus } from "node:os";
import { VERSIONS } from "./peers.mjs";

const PARTS = ["generating", "serving"];
const chosen = PARTS.filter((part) => process.argv.includes(part));
for (const part of chosen.length > 0 ? chosen : PARTS) {
  await import(`./${part}.mjs`);
  console.log();
}
const versions = Object.entries(VERSIONS).map((entry) => entry.join(" "));
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}; Node ${process.version}; ${versions.join(", ")}`,
);
