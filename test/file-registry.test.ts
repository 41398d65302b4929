import * as fs from "node:fs";
import { join } from "node:path";
import { formatTime } from "gfgen";
import { fileRegistry } from "gfgen/discovery";
import { expect, onTestFinished, test, vi } from "vitest";
import { emptyFolder, writeTree } from "./support/project.js";
import { registrySuite } from "./support/registry-suite.js";

const path = join(emptyFolder(), "gsvc");
const fileOf = (name: string, endpoints: string) =>
  `service#default#default#${name}#latest#${endpoints.replaceAll(":", "-")}`;
const stamped = (secondsAgo: number) =>
  JSON.stringify({ UpdateAt: formatTime(new Date(Date.now() - secondsAgo * 1000)) });

registrySuite({
  setting: ["fileRegistry", { path }],
  description: `the file registry at ${path}`,
  stop() {
    fs.renameSync(path, `${path}-gone`);
    fs.writeFileSync(path, "");
  },
  start: () => fs.rmSync(path),
  plant: (name, endpoints, value) =>
    writeTree(path, {
      [fileOf(name, endpoints)]: value.replace(/^\{"/, `${stamped(0).slice(0, -1)},"`),
    }),
  async stored(name) {
    const files = fs.readdirSync(path).filter((file) => file.includes(`#${name}#`));
    const textOf = (file: string) =>
      fs.readFileSync(join(path, file), "utf8").replace(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d/, "now");
    return Object.fromEntries(files.map((file) => [file, textOf(file)]));
  },
  format: (name, endpoints, value) => ({
    [fileOf(name, endpoints)]: `{"UpdateAt":"now",${value.slice(1)}`,
  }),
});

test("an old entry is skipped, and removed only if its file is old too", async () => {
  const folder = emptyFolder();
  const [live, otherZone, dead, noTime] = [1, 2, 3, 4].map((port) => fileOf("x", `h:${port}`));
  writeTree(folder, {
    [live]: stamped(15),
    [otherZone]: stamped(3600),
    [dead]: stamped(25),
    [noTime]: "{}",
    [`${fileOf("x", "h:5")}/folder`]: "",
    "notes.txt": "",
  });
  for (const file of [dead, noTime, "notes.txt"]) fs.utimesSync(join(folder, file), 1, 1);
  const before = fs.readdirSync(folder);
  expect(await fileRegistry({ path: folder }).find("x")).toMatchObject([{ endpoints: ["h:1"] }]);
  expect(fs.readdirSync(folder)).toEqual(before.filter((file) => file !== dead));
});

test("an entry lives through the hour that is repeated when clocks go back", async () => {
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  vi.stubEnv("TZ", "America/New_York");
  vi.useFakeTimers({ now: new Date("2024-11-03T06:30:00Z"), toFake: ["Date"] });
  const registry = fileRegistry({ path: emptyFolder() });
  await registry.register({ name: "x", endpoints: ["h:1"], metadata: {} });
  expect(await registry.find("x")).toHaveLength(1);
});

test("GoFrame's variables choose the key", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = emptyFolder();
  const registry = fileRegistry({ path: folder });
  vi.stubEnv("GF_GSVC_DEPLOYMENT", "qa").stubEnv("GF_GSVC_VERSION", "v2");
  await registry.register({ name: "x", endpoints: ["h:1"], metadata: {} });
  expect(fs.readdirSync(folder)).toEqual([".staging", "service#qa#default#x#v2#h-1"]);
  vi.unstubAllEnvs();
  expect(await registry.find("x")).toEqual([]);
});
