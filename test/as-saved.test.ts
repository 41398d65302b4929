// Files as people save them, and input that is absurd.
import { describe, expect, test } from "vitest";
import { emptyFolder, type Files, operation, Project } from "./support/project.js";

const API = "api/user/v1/user.ts";
const PROTO = "manifest/protobuf/account/v1/account.proto";
const SOURCES = {
  [API]: `import type { Page } from "../../../模型 目录/page.js";
/**
 * 注册用户,
 * on two lines.
 * @path /user
 */
export interface CreateReq {
  /** @v required#请输入名字 */
  name: string;
  page: Page;
}
export interface CreateRes {}
`,
  "api/order/v1/订单 file.ts": `import type { Page } from "../../../模型 目录/page.js";
export interface ListReq extends Partial<Page> {}
export interface ListRes {}
`,
  "模型 目录/page.ts":
    "export interface Page {\n  /**\n   * 大小\n   * @d 10\n   */\n  size: number;\n}\n",
  [PROTO]: `syntax = "proto3";
// 账户,
// on two lines.
service Account { rpc Login(LoginReq) returns (LoginRes); }
message LoginReq {
  string name = 1; // v:required#请输入名字
}
message LoginRes {}
`,
  "hack/config.yaml":
    "gfcli:\n  gen:\n    ctrl:\n      sdkPath: 客户端 sdk\n      templates: hack\n",
  "hack/module.hbs": "// 共享 {{module}}\nexport {};\n",
  "tsconfig.json": '{\n  "extends": "./base.json"\n}\n',
  "base.json": '{\n  "compilerOptions": { "module": "Preserve", "types": [] }\n}\n',
};

async function outputOf(save: (text: string) => Files[string], root?: string) {
  const files = Object.entries(SOURCES).map(([path, text]) => [path, save(text)]);
  const project = new Project(Object.fromEntries(files), { root });
  await project.generate("", "all");
  return Object.entries(project.files()).filter(([path]) => !(path in SOURCES));
}

const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");

test.each([
  ["UTF-8 with a byte-order mark", (text: string) => `\uFEFF${text}`],
  ["CRLF", crlf],
  ["UTF-16LE and CRLF", (text: string) => utf16(crlf(text))],
  ["UTF-16BE", (text: string) => utf16(text).swap16()],
])("%s, in a folder with spaces and Chinese, gives what the clean files do", async (_, save) => {
  const clean = await outputOf((text) => text);
  expect(clean.map(([path]) => path)).toContain("客户端 sdk/index.ts");
  expect(await outputOf(save, emptyFolder("我的 项目 #1 (100%)"))).toEqual(clean);
});

test.each([
  [API, "// "],
  ["模型 目录/page.ts", "// "],
  [PROTO, "// "],
  ["hack/config.yaml", "# "],
  ["hack/module.hbs", "// "],
] as const)("%s in a legacy code page is named, with the place", async (path, comment) => {
  const gbk = Buffer.from([0xd3, 0xc3, 0xbb, 0xa7, 0x0a]);
  const project = new Project({
    ...SOURCES,
    [path]: Buffer.concat([Buffer.from(comment), gbk, Buffer.from(SOURCES[path])]),
  });
  const said = await project.refused("all");
  expect(said).toContain(
    `${path}:1:${comment.length + 1} - error bad-encoding: this file is not UTF-8`,
  );
  expect(said).toContain("Found 1 error.");
});

test.each(["package.json", ".vscode/tasks.json"])(
  "gen init does not rewrite a %s that it cannot decode",
  async (path) => {
    const project = new Project({ [path]: Buffer.from('{ "author": "Ren\xe9" }', "latin1") });
    expect(await project.refused("init --ide vscode")).toContain(
      `${path}:1:17 - error bad-encoding`,
    );
  },
);

describe("is refused, with the limit:", () => {
  const withField = (type: string) => ({
    [API]: `export interface GetReq { a: ${type} }\nexport interface GetRes {}`,
  });
  const nested = (depth: number, open: string, close: string, inside = "string") =>
    open.repeat(depth) + inside + close.repeat(depth);
  const chain = (length: number, link: (n: number) => string) => ({
    [API]: `${withField("T0")[API]}\n${Array.from({ length }, (_, n) => link(n)).join("\n")}\ninterface T${length} {}`,
  });

  test.each([
    [API, operation("Get")],
    [PROTO, 'syntax = "proto3";'],
  ])("%s over 10 MB", async (path, text) => {
    const project = new Project({ [path]: `${text}\n// ${"x".repeat(10_100_000)}` });
    expect(await project.refused("all")).toContain(
      `${path} - error too-large: this file has 10.1 MB, and the limit is 10 MB`,
    );
  });

  test.each([
    ["objects 201 deep", withField(nested(201, "{ a: ", " }"))],
    ["objects 50,000 deep", withField(nested(50_000, "{ a: ", " }"))],
    ["arrays 300 deep", withField(nested(300, "", "[]"))],
    ["arrays 50,000 deep", withField(nested(50_000, "", "[]"))],
    ["generics 50,000 deep", withField(nested(50_000, "Array<", ">"))],
    ["parentheses 50,000 deep", withField(nested(50_000, "(", ")"))],
    ["a computed type 300 deep", withField(`Partial<${nested(300, "{ a: ", " }")}>`)],
    [
      "20,000 interfaces that extend one another",
      chain(20_000, (n) => `interface T${n} extends T${n + 1} {}`),
    ],
    [
      "messages 5,000 deep",
      { [PROTO]: `syntax = "proto3";${nested(5000, "message M {", "}", "")}` },
    ],
  ])("%s", async (_, files) => {
    const said = await new Project(files).refused("all");
    expect(said).toMatch(/^(?:api|manifest)\S+ - error .* (?:200|32) levels/);
    expect(said.length).toBeLessThan(2000);
  });

  test("but not objects 190 deep", async () => {
    const project = new Project(withField(nested(190, "{ a: ", " }")));
    expect(await project.generate("-k sdk")).toContain("created sdk/user.ts");
  });
});
