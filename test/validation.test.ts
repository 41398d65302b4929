// Rules, tried through a generated project and a real server.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { registerRule } from "gfgen";
import { beforeAll, describe, expect, test } from "vitest";
import { BUILT_IN_NAMES } from "../src/runtime/rules/catalogue.js";
import { REPO } from "./support/project.js";
import { generated, listen, route, type Service, startService } from "./support/service.js";

interface Sample {
  rules: string;
  data: Record<string, unknown>;
  error: string | null;
  type?: string;
}

function typeOf(value: unknown): string {
  if (Array.isArray(value)) return `${typeOf(value[0])}[]`;
  return value === undefined ? "string" : typeof value;
}

function checkSamples(samples: Sample[], fieldType: (value: unknown) => string) {
  let service: Service;
  beforeAll(async () => {
    const operations = samples.map(({ rules, data, type }, index) => {
      const others = ["other", "third"].map(
        (name) => `${name}?: ${name in data ? (type ?? fieldType(data[name])) : "unknown"}`,
      );
      return route(
        "post",
        `S${index}`,
        `{\n/** @v ${rules} */\nvalue?: ${type ?? fieldType(data.value)}; ${others.join("; ")} }`,
      );
    });
    service = await startService(operations.join(""));
  });

  test.each(samples.map((sample, index) => ({ ...sample, index })))(
    "$rules on $data",
    async ({ data, error, index }) => {
      const { status, code, message } = await service.send(`POST /s${index}`, data);
      expect({ status, code, message }).toEqual(
        error === null
          ? { status: 200, code: 0, message: "OK" }
          : { status: 400, code: 51, message: error },
      );
    },
  );
}

const recorded: Sample[] = readFileSync(join(REPO, "fixtures/goframe-validation.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

describe("what GoFrame answered, on fields of the value's type", () => {
  checkSamples(recorded, typeOf);
});
describe("what GoFrame answered, on fields of unknown type", () => {
  checkSamples(recorded, () => "unknown");
});

const passes = (rules: string, value: unknown, more = {}): Sample => ({
  rules,
  data: { value },
  error: null,
  ...more,
});
const fails = (rules: string, value: unknown, complaint: string, more = {}): Sample => ({
  rules,
  data: { value },
  error: `The value value \`${typeof value === "string" ? value : JSON.stringify(value)}\` ${complaint}`,
  ...more,
});

const further = [
  passes("numeric", "007"),
  fails("numeric", "-1", "must be numeric"),
  passes("alpha", "aZ"),
  fails("alpha", "é", "must contain only alphabetic characters"),
  passes("alpha-num", "a1"),
  fails("alpha-num", "a_1", "must contain only alpha-numeric characters"),
  passes("alpha-dash", "a_1-"),
  fails(
    "alpha-dash",
    "a.1",
    "must contain only alpha-numeric characters, hyphens, and underscores",
  ),
  passes("lowercase", "abc"),
  fails("lowercase", "a1", "must be lowercase"),
  passes("uppercase", "ABC"),
  fails("uppercase", "Ab", "must be uppercase"),
  passes("enums", "b", { type: '"a" | "b"' }),
  fails("enums", "c", 'should be in enums of: ["a","b"]', { type: '"a" | "b"' }),
  passes("array", "[1]"),
  passes("date", "20240229"),
  passes("datetime", "2024-02-29 03:04:05.678"),
  fails("date", "2023-02-29", "is not a valid date"),
  passes("date", "2024-01-02T03:04:05.000Z", { type: "Date" }),
  passes("integer", "-9223372036854775808"),
  fails("integer", "9223372036854775808", "is not an integer"),
  passes("ipv4", "::ffff:192.0.2.1"),
  passes("password3", "Abcdef1#"),
  passes("resident-id", "11010519491231002x"),
  passes("regex:(?i)^\\p{Han}a$", "汉A"),
  fails("postcode", "100000\n", "is not a valid postcode format"),

  // Where GoFrame has a bug.
  passes("email", "ann+tag@example.com"),
  fails("email", "ann@example..com", "is not a valid email address"),
  fails("url", "javascript:alert(1)//http://example.com", "is not a valid URL address"),
  fails("min:1", "NaN", "must be equal or greater than 1"),
  fails("phone", "13,00000000", "is not a valid phone number"),
  fails("bank-card", "abcdefghij", "is not a valid bank card number"),
  passes("length:1,2", ["a long item", "another"]),
  fails("max-length:1", ["a", "b"], "length must be equal or lesser than 1"),
  passes("regex:^(email|url)$", "url"),
  { rules: "length:6,16|required", data: { value: "" }, error: "The value field is required" },
  { rules: "regex:^a$|^b$|max-length:0#first|second", data: { value: "b" }, error: "second" },

  // Rules judge the converted value, and messages quote what was sent.
  fails("not-in:0", "00", "must not be in range: 0", { type: "number" }),
  fails("integer", "abc", "is not an integer", { type: "number" }),
  fails(
    "max:9007199254740992",
    "9007199254740993",
    "must be equal or lesser than 9007199254740992",
    { type: "bigint" },
  ),
  fails("before:other", "2024-02-01", "must be before field other value `2024-01-01`", {
    type: "Date",
    data: { value: "2024-02-01", other: "2024-01-01" },
  }),
  {
    rules: "Nick@length:2,3",
    data: { value: "{field}" },
    error: "The Nick value `{field}` length must be between 2 and 3",
  },
  { rules: "foreach|min-length:2|max-length:2", data: { value: ["abc", "def"] }, error: null },
];

describe("beyond the record", () => {
  checkSamples(further, typeOf);
});

test("the samples cover all 67 rules", () => {
  const used = [...recorded, ...further].flatMap(({ rules }) => rules.split(/[|:#]/));
  expect(recorded).toHaveLength(187);
  expect(BUILT_IN_NAMES).toHaveLength(67);
  expect(BUILT_IN_NAMES.filter((name) => !used.includes(name))).toEqual([]);
});

describe("nested values", () => {
  let service: Service;
  beforeAll(async () => {
    service = await startService(`
      interface Line {
        /** @v required|min-length:2|alpha */ sku: string;
        /** @v bail|min:1|integer */ count?: number;
        parts?: Line[];
      }
      ${route(
        "post",
        "Order",
        `{
        /** @v email */ email?: string;
        lines?: (Line | null)[][];
        byName?: Record<string, Line>;
        /** @nv */ unchecked?: Line;
        /** @v foreach|email */ copies?: string[];
      }`,
      )}`);
  });

  test("every failure is listed with its path, nested ones first as in GoFrame", async () => {
    const { message, details } = await service.send("POST /order", {
      email: "nope",
      lines: [[null, { sku: "ok", parts: [{ sku: "1", count: 0.5 }] }, {}]],
      byName: { "a key": { sku: "" } },
      unchecked: { sku: "" },
      copies: ["a@b.c", "x"],
    });
    expect(details.map(({ path, rule }: any) => `${path} ${rule}`)).toEqual([
      "lines[0][1].parts[0].sku min-length",
      "lines[0][1].parts[0].sku alpha",
      "lines[0][1].parts[0].count min",
      "lines[0][2].sku required",
      "byName.a key.sku required",
      "email email",
      "copies[1] email",
    ]);
    expect(message).toBe("The sku value `1` length must be equal or greater than 2");
    expect(details[0].message).toBe(message);
  });

  test("a reply stays small however much was wrong", async () => {
    const { details, text } = await service.send("POST /order", {
      copies: Array(2000).fill("x".repeat(1000)),
    });
    expect(details).toHaveLength(100);
    expect(text.length).toBeLessThan(50_000);

    const email = { list: Array(500).fill("é") };
    const { message } = await service.send("POST /order", { email });
    expect(message).toBe(
      `The email value \`${JSON.stringify(email).slice(0, 256)}...\` is not a valid email address`,
    );
  });
});

describe("custom rules", () => {
  const files = (rule: string, tag: string) => ({
    "hack/config.yaml": `gfcli: { gen: { ctrl: { rules: [${rule}] } } }`,
    "api/t/v1/t.ts": route(
      "post",
      "Join",
      `{\n/** @v ${tag} */ name?: string; /** @v min:18 */ age?: number }`,
    ),
  });

  test("may be async, see their surroundings, and keep their place among the failures", async () => {
    const calls: unknown[] = [];
    registerRule("free", async ({ ctx, ...input }) => {
      calls.push({ ...input, operation: ctx.operation });
      await Promise.resolve();
      if (input.value === "root") return "{value} is reserved in {pattern}";
      return input.value !== "taken";
    });
    const service = await startService(files("free", "bail|alpha|free:users, name"));

    expect(await service.bound("POST /join", { name: "ann", age: "20" })).toEqual({
      name: "ann",
      age: 20,
    });
    expect(calls).toEqual([
      {
        value: "ann",
        args: ["users", "name"],
        field: "name",
        data: { name: "ann", age: 20 },
        operation: "t/v1/Join",
      },
    ]);
    expect(await service.bound("POST /join", { name: "root" })).toBe(
      "400 51 root is reserved in users, name",
    );
    expect((await service.send("POST /join", { name: "taken", age: 1 })).details).toEqual([
      { path: "name", rule: "free", message: "The name value `taken` is invalid" },
      { path: "age", rule: "min", message: "The age value `1` must be equal or greater than 18" },
    ]);

    calls.length = 0;
    await service.send("POST /join", { name: "1" });
    await service.send("POST /join", { name: [] });
    expect(calls).toEqual([]);
    await service.send("POST /join", {});
    expect(calls).toMatchObject([{ value: undefined }]);
  });

  test("a request cannot queue more than 50,000 of them", async () => {
    registerRule("each", () => true);
    const service = await startService({
      ...files("each", "each"),
      "api/t/v1/many.ts":
        'import type { JoinReq } from "./t.js";\n' + route("post", "Many", "{ all: JoinReq[] }"),
    });
    const sendEmpty = (length: number) =>
      service.send("POST /many", { all: Array.from({ length }, () => ({})) });
    expect(await sendEmpty(50_000)).toMatchObject({ status: 200 });
    expect(await sendEmpty(50_001)).toMatchObject({ status: 413, code: 66 });
  });

  test("one that throws is an internal error", async () => {
    registerRule("broken", () => Promise.reject(new Error("secret")));
    const service = await startService(files("broken", "broken"));
    expect(await service.bound("POST /join", {})).toBe("500 50 Internal Error");
    expect(service.logs[0].err.message).toBe("secret");
  });

  test("one that is not registered stops the server from starting", async () => {
    const { routes } = await generated(files("forgotten", "regex:^a|forgotten"));
    await expect(listen(routes)).rejects.toThrow('call registerRule("forgotten"');
  });

  test("cannot replace a built-in one", () => {
    expect(() => registerRule("email", () => true)).toThrow('"email" is a built-in rule');
  });
});

// No clock is read here: at these sizes, work that grows with the square would not finish.
describe("large hostile values", () => {
  const SIZE = 1_000_000;
  const ARGUMENTS: Record<string, string> = {
    regex: "^(a+)+$",
    "not-regex": "^(a|aa)*b",
    "date-format": "Y-m-d",
    in: "a",
    "not-in": "a",
    length: "1,2",
    between: "1,2",
    "min-length": "1",
    "max-length": "1",
    size: "1",
    min: "1",
    max: "1",
    "required-if": "other,a",
    "required-if-all": "other,a",
    "required-unless": "other,a",
  };
  const namesField = /^(?:required-with|[gl]te?$|same|eq|not-eq|different|after|before)/;
  const rules = BUILT_IN_NAMES.filter(
    (name) => !["bail", "ci", "foreach", "enums"].includes(name),
  ).map((name) => {
    const pattern = ARGUMENTS[name] ?? (namesField.test(name) ? "other" : "");
    return pattern ? `${name}:${pattern}` : name;
  });
  let service: Service;
  beforeAll(async () => {
    const each = rules.filter(
      (rule) => rule.includes("other") && !/^(?:same|eq|[gl]te?|before|after)\b/.test(rule),
    );
    service = await startService(
      route(
        "post",
        "Text",
        `{\n/** ${rules.map((rule) => `@v ${rule}`).join("\n")} */ value: string; other?: string }`,
      ) +
        route(
          "post",
          "Each",
          `{\n/** @v ci|${each.map((rule) => `foreach|${rule}`).join("|")} */ value: string[]; other: string }`,
        ) +
        route(
          "post",
          "Typed",
          "{ n?: number; b?: bigint; d?: Date; y?: Uint8Array; t?: `${number}-${string}.x` }",
        ),
    );
  });

  const texts = ["a", "0", " ", ".", "a.", "a@", "1:", "-", "[", "http://", "😀"].flatMap(
    (unit) => {
      const long = unit.repeat(SIZE / Buffer.byteLength(unit));
      return [
        [`${unit}...!`, `${long}!`],
        [`a@b.${unit}... !`, `a@b.${long} !`],
      ];
    },
  );

  test.each(texts)("every rule and conversion gets through %s", async (_, value) => {
    const { code, details } = await service.send("POST /text", { value, other: value });
    expect(code).toBe(51);
    expect(details.map(({ rule }: any) => rule)).toEqual(
      expect.arrayContaining(["email", "regex", "domain", "json"]),
    );
    const typed = await service.send("POST /typed", {
      n: value,
      b: value,
      d: value,
      y: value,
      t: value,
    });
    expect(typed.status).toBe(400);
  });

  test("a long list is compared with a long field", async () => {
    const reply = await service.send("POST /each", {
      value: Array(SIZE / 5).fill("a"),
      other: "B".repeat(SIZE),
    });
    expect(reply.code).toBe(0);
  });
});
