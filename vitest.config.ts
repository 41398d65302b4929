import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const runtime = (entry: string) =>
  fileURLToPath(new URL(`src/runtime/${entry}.ts`, import.meta.url));

export default defineConfig({
  // Generated code and the tests share one copy of the runtime, the one in src/.
  resolve: {
    alias: [
      { find: /^gfgen$/, replacement: runtime("index") },
      {
        find: /^gfgen\/(http|fastify|express|hono|grpc|discovery|db|testing|internal)$/,
        replacement: runtime("$1"),
      },
      { find: /^gfgen\/internal\/db$/, replacement: runtime("internal-db") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    // A zone that is not UTC, so that local time and UTC cannot pass for each other.
    env: { TZ: "Asia/Shanghai" },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
