// What a type's name means where it is written, by protoc's rules. protobufjs is laxer: it would
// find a type in any package, imported or not.
import type { Diagnostics, Position, Problem } from "../../model/diagnostic.js";
import type { TypeUse } from "../../model/proto.js";
import { didYouMean } from "../../model/suggest.js";
import { isScalar, SCALARS } from "../../runtime/proto/scalars.js";
import { fullName } from "../../runtime/proto/table.js";
import type { ParsedProtos } from "./files.js";
import type { ParsedProto } from "./parse.js";
import { type Statement, withOneofFields } from "./statements.js";
import { positionOf, type Token } from "./tokens.js";
import { fixedNames } from "./well-known.js";

interface Declared {
  readonly kind: "message" | "enum" | "service";
  /** More than one only after an error, which is then the only one to report. */
  readonly files: string[];
  readonly position: Position;
}

/** What one file can see. */
interface View {
  readonly files: ReadonlySet<string>;
  /** Each of those files' packages, and the packages that they are in. */
  readonly packages: ReadonlySet<string>;
  /** False if an import could not be read, and may have had any name. */
  readonly whole: boolean;
}

/** What other languages call protobuf's types. */
const HABITS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    int: "int32",
    integer: "int32",
    uint: "uint32",
    long: "int64",
    bigint: "int64",
    number: "double",
    float64: "double",
    float32: "float",
    boolean: "bool",
  }),
);

export class Symbols {
  readonly #files: ParsedProtos;
  readonly #diagnostics: Diagnostics;
  readonly #declared = new Map<string, Declared>();
  readonly #views = new Map<ParsedProto, View>();

  constructor(files: ParsedProtos, diagnostics: Diagnostics) {
    this.#files = files;
    this.#diagnostics = diagnostics;
    for (const file of files.values()) if (file) this.#declare(file, file.statements, "");
  }

  /** `scope` is the full name of what the name is written in. Undefined once it is reported. */
  resolve(token: Token, scope: string, file: ParsedProto): TypeUse | undefined {
    if (isScalar(token.text)) return { kind: "scalar", name: token.text };
    const view = this.#viewOf(file);
    const name = this.#meaning(token.text, scope, view);
    const kind = name === undefined ? undefined : this.#visible(name, view)?.kind;
    if (name !== undefined && kind && kind !== "service") return { kind, name };

    if (view.whole) {
      const problem = this.#problem(token.text, name, scope, view);
      this.#diagnostics.add({ code: "unresolved-type", ...problem, at: positionOf(token) });
    }
    return undefined;
  }

  #declare(file: ParsedProto, body: readonly Statement[], prefix: string): void {
    for (const statement of withOneofFields(body)) {
      if (statement.kind === "extend") this.#declare(file, statement.body, prefix);
      const kind = statement.kind === "group" ? "message" : statement.kind;
      if (kind !== "message" && kind !== "enum" && kind !== "service") continue;
      if (file.faulty.has(statement)) continue;

      const local = prefix + statement.name.text;
      const name = fullName(file, local);
      const position = positionOf(statement.name);
      const first = this.#declared.get(name);
      if (first) {
        this.#diagnostics.add({
          code: "name-clash",
          message: `${first.files[0]} declares ${name} too`,
          at: position,
          related: first.position,
          help: "rename one of them, or give each file a package of its own",
        });
      }
      this.#declared
        .set(name, first ?? { kind, files: [], position })
        .get(name)
        ?.files.push(file.name);
      if (kind === "message") this.#declare(file, statement.body, `${local}.`);
    }
  }

  #viewOf(file: ParsedProto): View {
    const known = this.#views.get(file);
    if (known) return known;
    const files = new Set([file.name, ...file.imports.map(({ value }) => value)]);
    const packages = new Set<string>();
    let whole = true;
    for (const name of files) {
      const one = this.#files.get(name);
      whole &&= one !== undefined;
      for (const scope of scopesAround(one?.package ?? "")) packages.add(scope);
      for (const { value, isPublic } of one?.imports ?? []) if (isPublic) files.add(value);
    }
    const view = { files, packages, whole };
    this.#views.set(file, view);
    return view;
  }

  #visible(name: string, view: View): Declared | undefined {
    const declared = this.#declared.get(name);

    return declared?.files.some((file) => view.files.has(file)) ? declared : undefined;
  }

  /** The innermost scope that has the first part of the name decides. */
  #meaning(written: string, scope: string, view: View): string | undefined {
    if (written.startsWith(".")) return written.slice(1);
    const [first = "", ...others] = written.split(".");
    const around = scopesAround(scope).find((one) => {
      const name = fullName({ package: one }, first);
      return this.#visible(name, view) ?? (others.length > 0 && view.packages.has(name));
    });
    return around === undefined ? undefined : fullName({ package: around }, written);
  }

  #problem(written: string, meant: string | undefined, scope: string, view: View): Problem {
    const bare = written.replace(/^\./, "");
    const readings = scopesAround(scope).map((one) => fullName({ package: one }, bare));
    const message = `there is no type ${written}`;
    const declared = readings.find((name) => this.#declared.has(name));
    const home = this.#declared.get(declared ?? "");
    if (home?.kind === "service") {
      return { message: `${written} is a service, not a type`, help: "name a message or an enum" };
    }
    const file = home?.files[0] ?? fixedNames().get(bare);
    if (file && !view.files.has(file)) {
      return { message: `${written} is not imported`, help: `add \`import "${file}";\`` };
    }
    if (declared && meant) {
      return { message: `here ${written} would be ${meant}`, help: `write .${declared}` };
    }

    const names = [...this.#declared.keys(), ...fixedNames().keys()];
    const namesake = HABITS.get(bare) ?? names.find((name) => name.endsWith(`.${bare}`));
    const nearby = scopesAround(scope).flatMap((one) =>
      names.flatMap((name) =>
        name.startsWith(`${one}.`) ? name.slice(one.length + 1) : one ? [] : name,
      ),
    );
    const help = namesake
      ? `did you mean \`${namesake}\`?`
      : didYouMean(bare, [...nearby, ...Object.keys(SCALARS)]);
    return { message, help: help ?? "declare it, or import the file that does" };
  }
}

/** `a.b`, `a`, and the top. */
function scopesAround(scope: string): string[] {
  const steps = scope.split(".").filter(Boolean);
  return [...steps.map((_, at) => steps.slice(0, steps.length - at).join(".")), ""];
}
