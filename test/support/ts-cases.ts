// Projects whose definition uses a `Target` from elsewhere. Its fields tell which one was found.
import { expect } from "vitest";
import { readModel } from "./model.js";
import type { Project } from "./project.js";

export const DEFINITION = "api/user/v1/user.ts";

export const json = (value: object) => JSON.stringify(value);

export const target = (field: string) => `export interface Target { ${field}: string }\n`;

export const config = (compilerOptions: object = {}, more: object = {}) =>
  json({
    compilerOptions: { module: "NodeNext", lib: ["ES2023"], strict: true, ...compilerOptions },
    ...more,
  });

/** `imports` must bring in a `Target`, which becomes the Res. */
export const definition = (imports: string) =>
  `${imports}\nexport interface GetReq {}\nexport type GetRes = Target;\n`;

export const importing = (specifier: string) => ({
  [DEFINITION]: definition(`import type { Target } from "${specifier}";`),
});

export async function resFields(project: Project, checkerOnly = false): Promise<string[]> {
  const { errors, operations } = await readModel(project.root, checkerOnly);
  expect(errors).toEqual([]);
  return operations["user/v1/Get"].res.fields.map(({ key }: any) => key).sort();
}

/** The fields of the Res, once both readers and the real tsc have been seen to agree on them. */
export async function agreedFields(project: Project, tscFlag = "--noEmit") {
  const fields = await resFields(project);
  expect(await resFields(project, true)).toEqual(fields);
  const keys = `{ ${fields.map((field) => `${field}: 1`).join(", ")} }`;
  project.edit(
    DEFINITION,
    (text) => `${text}export const keys: Record<keyof GetRes, 1> = ${keys};`,
  );
  expect(project.compile(tscFlag)).toEqual([]);
  return fields;
}
