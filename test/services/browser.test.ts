// The Swagger page and the SDK in Chromium, which is found on PATH or named by CHROMIUM.
import { build } from "esbuild";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { REPO } from "../support/project.js";
import { generated, route, serveGenerated } from "../support/service.js";
import { run } from "../support/shell.js";

const api = await generated(
  `/** Greet someone. @path /hello @security bearer */
  export interface HelloReq { /** @v length:2,9 @eg ann */ name: string }
  export interface HelloRes { greeting: string; id: bigint; at: Date }` +
    route("post", "Copy", "{ file: File; name: string }", "File") +
    route("get", "Count", "{ to: number }", "AsyncIterable<{ n: number }>"),
  "--openapi openapi.json",
);
const { server } = await serveGenerated(
  api,
  {
    Hello: (_, { name }) => ({ greeting: `Hello, ${name}!`, id: 2n ** 63n, at: new Date(0) }),
    Copy: (_, { file, name }) => new File([file], name),
    async *Count(_, { to }) {
      for (let n = 1; n <= to; n++) yield { n };
    },
  },
  {
    openapi: api.project.path("openapi.json"),
    security: { bearer: (ctx: any) => ctx.header("authorization") === "Bearer open" },
  },
);

let browser: Browser;
beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ??
    run(REPO, "sh", "-c", "command -v chromium || command -v chromium-browser").trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser.close());

async function open(path: string) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 1500 } });
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  await page.route(
    (url) => url.origin !== server.url,
    (elsewhere) => (problems.push(elsewhere.request().url()), elsewhere.abort()),
  );
  await page.goto(server.url + path);
  return { page, problems };
}

test.each(["/swagger", "/swagger/"])(
  "%s signs in and makes a call, with nothing from another host",
  async (path) => {
    const { page, problems } = await open(path);
    await page.getByRole("button", { name: "Authorize", exact: true }).click();
    await page.locator(".auth-container input").fill("open");
    await page.locator(".auth-btn-wrapper .authorize").click();
    await page.locator(".auth-btn-wrapper .btn-done").click();
    await page.getByText("Greet someone.").click();
    await page.getByRole("button", { name: "Execute" }).click();

    expect(await page.locator(".live-responses-table .response").first().innerText()).toMatch(
      /^200[^]*"Hello, ann!"/,
    );
    if (process.env.GFGEN_SCREENSHOT) await page.screenshot({ path: process.env.GFGEN_SCREENSHOT });
    expect([problems, await page.locator(".errors-wrapper").count()]).toEqual([[], 0]);
  },
);

test("the SDK makes calls, uploads, downloads and events, which an EventSource reads too", async () => {
  const { outputFiles } = await build({
    entryPoints: [api.project.path("sdk/index.ts")],
    bundle: true,
    write: false,
    globalName: "sdk",
  });
  const { page, problems } = await open("/api.json");
  await page.addScriptTag({ content: outputFiles[0].text });
  const seen = await page.evaluate(`(async () => {
    const { t } = sdk.createClient({ url: "", headers: { authorization: "Bearer open" } });
    const { id, at } = await t.hello({ name: "ann" });
    const refusal = await t.hello({ name: "a" }).catch((error) => error instanceof sdk.ApiError && error.code);
    const copy = await t.copy({ file: new File([Uint8Array.of(0, 13, 255)], "a"), name: "副本.bin" });
    const counted = [];
    for await (const { n } of t.count({ to: 3 })) counted.push(n);
    const source = new EventSource("/count?to=1");
    const { data } = await new Promise((resolve) => (source.onmessage = resolve));
    source.close();
    return [id, at.getTime(), refusal, copy.name, [...new Uint8Array(await copy.arrayBuffer())], counted, data];
  })()`);
  expect([seen, problems]).toEqual([
    [2n ** 63n, 0, 51, "副本.bin", [0, 13, 255], [1, 2, 3], '{"n":1}'],
    [],
  ]);
});
