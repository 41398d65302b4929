// Holds an OpenAPI document, and the traffic that it describes, to tools that are not gfgen's.
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { format, resolveConfig } from "prettier";
import { expect } from "vitest";
import { parse } from "yaml";
import type { Project } from "./project.js";

export async function validDocument(project: Project, command: string) {
  const texts = [];
  for (const file of ["described.json", "described.yaml"]) {
    const { status, stderr } = await project.gen(`${command} --openapi ${file}`);
    expect(status, stderr).toBe(0);
    texts.push(project.read(file));
  }
  const document = JSON.parse(texts[0]);
  for (const version of ["1.1", "1.2"] as const) {
    expect(parse(texts[1], { version })).toEqual(document);
  }
  const style = await resolveConfig(project.path("described.json"), { editorconfig: true });
  expect(await format(texts[0], { ...style, parser: "json" })).toBe(texts[0]);
  expect(await format(texts[1], { parser: "yaml" })).toBe(texts[1]);

  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  // OpenAPI's own schema does not look inside a Schema Object, nor follow a reference.
  const fits = checkerFor(document);
  JSON.stringify(document.paths, (key, value) => (key === "schema" ? fits(value, null) : value));
  for (const [path, methods] of Object.entries<any>(document.paths)) {
    for (const { parameters = [] } of Object.values<any>(methods)) {
      const inPath = parameters
        .filter((one: any) => one.in === "path")
        .map(({ name }: any) => `{${name}}`);
      expect(new Set(inPath), path).toEqual(new Set(path.match(/\{.*?\}/g)));
    }
  }
  return document;
}

/** The function returns what is wrong with a value. It throws for a schema that is none. */
export function checkerFor({ components }: any, { formats = false } = {}) {
  const ajv = new Ajv2020({
    strict: false,
    validateFormats: formats,
    ownProperties: true,
    logger: false,
  });
  addFormats.default(ajv);
  const rooted = (schema: object) =>
    JSON.parse(JSON.stringify(schema).replaceAll('"#/components/schemas/', '"api#/$defs/'));
  ajv.addSchema({ $id: "api", $defs: rooted(components.schemas) });
  const compiled = new Map<object, ReturnType<typeof ajv.compile>>();
  return (schema: object, value: unknown) => {
    const validate = compiled.get(schema) ?? ajv.compile(rooted(schema));
    compiled.set(schema, validate);
    return validate(value) ? "" : `${JSON.stringify(value)}: ${ajv.errorsText(validate.errors)}`;
  };
}

/** The SDK's hooks, failing any call whose JSON is not as the document says. */
export function conformingTo(document: any, { requestsToo = false } = {}) {
  const fits = checkerFor(document);
  const fixedLength = (path: string) => path.replace(/\/?\{.*?\}/g, "").length;
  const templates = Object.keys(document.paths).map((path) => ({
    path,
    pattern: new RegExp(
      `^${path.replace(/[$()*+.?[\]^|]/g, "\\$&").replace(/\/?\{.*?\}/g, ".*")}/?$`,
    ),
  }));
  return {
    async onResponse(response: Response, { url, method, body }: any) {
      const { pathname } = new URL(url);
      const [operation] = templates
        .filter(({ pattern }) => pattern.test(pathname))
        .sort((a, b) => fixedLength(b.path) - fixedLength(a.path) || a.path.length - b.path.length)
        .flatMap(({ path }) => document.paths[path][method.toLowerCase()] ?? []);
      const sent = requestsToo && operation.requestBody?.content["application/json"].schema;
      if (sent) expect(fits(sent, JSON.parse(body))).toBe("");

      const { content } = operation.responses[response.status];
      if (
        !response.headers.get("content-type")?.startsWith("application/json") ||
        method === "HEAD"
      ) {
        return;
      }
      expect(fits(content["application/json"].schema, await response.clone().json())).toBe("");
    },
  };
}
