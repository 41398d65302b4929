// What one TypeScript file calls the types of protos: its own, and those that it imports.
import { pascalCase } from "../../model/names.js";
import { derivedName, pbPath, typeExportName } from "../../model/proto-names.js";
import type { ProtoService, ProtoType } from "../../model/proto.js";
import type { Imported, SourceFile } from "../code/source-file.js";
import type { ProtoContext } from "../context.js";

/**
 * Words that cannot name a type, and globals that generated code or a handler is likely to use.
 * A message may still have such a name: it is exported by it, and known in a file by another.
 */
const TAKEN = (
  "abstract any as asserts async bigint boolean declare infer intrinsic is keyof namespace never " +
  "number object of readonly satisfies string symbol type unique unknown globalThis " +
  "Array AsyncIterable BigInt Boolean Buffer Error Infinity Iterable JSON Map Math NaN Number " +
  "Partial Record RegExp Set String Symbol URL console process"
).split(" ");

export type Declared = ProtoType | ProtoService;
export type Derived = "Init" | "Handlers";

export class ProtoNames {
  readonly #file: SourceFile;
  readonly #context: ProtoContext;
  /** By the names that they are exported under. */
  readonly #locals = new Map<string, string>();

  constructor(file: SourceFile, context: ProtoContext) {
    this.#file = file;
    this.#context = context;
    file.reserve(TAKEN);
  }

  /** Returns what to write before the declaration: `export`, unless its name here is another. */
  declare(declared: Declared, derived?: Derived): { name: string; keyword: string } {
    const exported = this.#exportName(declared, derived);
    const name = this.#locals.get(exported) ?? this.#file.declare(exported, `${exported}$`);
    this.#locals.set(exported, name);
    return { name, keyword: name === exported ? "export " : "" };
  }

  /** The exports of what could not be declared by its own name. */
  printAliases(isType: (exported: string) => boolean): string {
    const aliases = [...this.#locals]
      .filter(([exported, name]) => exported !== name)
      .map(([exported, name]) => `${isType(exported) ? "type " : ""}${name} as ${exported}`);
    return aliases.length > 0 ? `export { ${aliases.join(", ")} };` : "";
  }

  type(declared: Declared, derived?: Derived): Imported {
    return this.#use(declared, derived, true);
  }

  value(declared: Declared): Imported {
    return this.#use(declared, undefined, false);
  }

  #exportName(declared: Declared, derived: Derived | undefined): string {
    return derived
      ? derivedName(declared, derived, this.#context.protos)
      : typeExportName(declared);
  }

  #use(declared: Declared, derived: Derived | undefined, typeOnly: boolean): Imported {
    const from = pbPath(this.#context.options, declared.file);
    if (from === this.#file.path) return this.declare(declared, derived).name;
    const name = this.#exportName(declared, derived);
    const scope = pascalCase(declared.fullName.slice(0, -declared.name.length));
    return this.#file.import({
      name,
      from,
      typeOnly,
      as: [name, scope ? scope + name : `${name}$`],
    });
  }
}
