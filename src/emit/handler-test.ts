// A vitest file that calls one handler with a request that passes its rules, and with one that does not.
import type { UserDraft } from "../model/output.js";
import type { Broken } from "../sample/broken.js";
import { Content } from "../sample/leaves.js";
import { sharedParts } from "../sample/parts.js";
import { printString, printValue, printValueKey } from "./code/print.js";
import type { Imported, SourceFile } from "./code/source-file.js";

export interface TestSubject {
  readonly id: string;
  readonly noun: "operation" | "rpc";
  /** The generated file with the `routes` or the `services`. */
  readonly wiring: string;
  readonly req: Imported;
  readonly res: Imported;
  readonly reqStream: boolean;
  readonly resStream: boolean;
  readonly resVoid: boolean;
}

export interface TestValues {
  readonly valid: unknown;
  readonly broken: Broken | undefined;
  /** What is wrong with `valid`, for the user to mend. */
  readonly problems: readonly string[];
  readonly customRules: readonly string[];
  /** Whether the Req has an enum or a brand, which no plain value is a member of. */
  readonly isNominal: boolean;
}

export function emitTest(
  file: SourceFile,
  subject: TestSubject,
  { valid, broken, problems, customRules, isNominal }: TestValues,
): UserDraft {
  const { id, noun, wiring, reqStream, resStream, resVoid } = subject;
  const use = (name: string, from: string): string =>
    String(file.import({ name, from, typeOnly: false }));
  file.reserve(["call", "valid", "res", "refusal", "File", "Blob", "TextEncoder", "Uint8Array"]);
  const parts = new Map(sharedParts(valid).map((part, at) => [part, `part${at + 1}`]));
  const printSample = (value: unknown): string => printNamed(value, parts);
  file.reserve([...parts.values()]);
  const [describe, expect, test] = ["describe", "expect", "test"].map((name) =>
    use(name, "vitest"),
  );
  const [req, res] = [String(subject.req), String(subject.res)];
  const types = [
    reqStream ? `${req}[]` : req,
    noun === "rpc" && resStream ? `AsyncIterable<${res}>` : res,
  ];
  // A part that is declared on its own has lost its literal types.
  const cast = isNominal || parts.size > 0 ? ` as unknown as ${req}` : "";
  const sent = (request: string): string => (reqStream ? `[${request}]` : request);

  const answers = resStream
    ? `for await (const res of await call(${sent("valid")})) {\n${expect}(res).toBeDefined();\nbreak;\n}`
    : `const res = await call(${sent("valid")});\n${expect}(res).${resVoid ? "toBeUndefined" : "toBeDefined"}();`;
  const refuses =
    broken &&
    `${test}(${printString(`refuses a request whose ${broken.field.key} breaks ${broken.rule.name}`)}, async () => {
      const refusal = await call.refusal(${sent(`{ ...valid, ${printValueKey(broken.change[0])}: ${printSample(broken.change[1])} }${cast}`)});
      ${expect}(refusal.details.map(({ rule }) => rule)).toContain(${printString(broken.rule.name)});
    });`;
  const standIns = customRules.map(
    (name) => `${use("registerRule", "gfgen")}(${printString(name)}, () => true);`,
  );
  const body = [
    standIns.length > 0 && `// These stand in for the app's own rules.\n${standIns.join("\n")}`,
    `const call = ${use(`${noun}In`, "gfgen/testing")}<${types.join(", ")}>(${use(noun === "rpc" ? "services" : "routes", wiring)}, ${printString(id)});`,
    [...parts].map(([part, name]) => `const ${name} = ${printOut(part, parts)};`).join("\n"),
    `${problems.map((problem) => `// TODO: ${problem.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}.\n`).join("")}const valid${cast ? "" : `: ${req}`} = ${printSample(valid)}${cast};`,
    `${describe}(${printString(id)}, () => {\n${test}("answers a valid request", async () => {\n${answers}\n});\n\n${refuses ?? ""}\n});`,
  ];
  const code = body.filter(Boolean).join("\n\n");
  return {
    kind: "user",
    path: file.path,
    code: `${file.printImports()}\n${code}`,
    template: undefined,
  };
}

type Names = ReadonlyMap<unknown, string>;

function printNamed(value: unknown, names: Names): string {
  return names.get(value) ?? printOut(value, names);
}

function printOut(value: unknown, names: Names): string {
  const printSample = (inner: unknown): string => printNamed(inner, names);
  if (value instanceof Date) return `new Date(${printString(value.toISOString())})`;
  if (value instanceof Uint8Array) {
    return value.every((byte) => byte >= 0x20 && byte < 0x7f)
      ? `new TextEncoder().encode(${printSample(new TextDecoder().decode(value))})`
      : `new Uint8Array([${value.join(", ")}])`;
  }
  if (value instanceof Content) {
    return `new File([${printSample(value.content)}], ${printString(value.name)})`;
  }
  if (Array.isArray(value)) return `[${value.map(printSample).join(", ")}]`;
  if (typeof value === "string" && value.length > 20 && /^(.)\1*$/.test(value)) {
    return `${printString(value.charAt(0))}.repeat(${value.length})`;
  }
  if (typeof value !== "object" || value === null) return printValue(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${printValueKey(key)}: ${printSample(item)}`)
    .join(", ")} }`;
}
