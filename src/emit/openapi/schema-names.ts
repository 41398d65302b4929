// What a module's types are called among the document's components.
import { dirname, parse } from "node:path";
import { type Module, operationsOf, shapesOf } from "../../model/api.js";
import type { CtrlOptions } from "../../model/options.js";
import { isInstalled, isWithin, relativePath } from "../../model/paths.js";
import { type Shape, typeWithId, type Types } from "../../model/shape.js";
import { type Visit, walkShapes } from "../../model/walk.js";
import { takeName } from "../code/take-name.js";
import { declaredNameOf, fullNameOf, type Reached, reachedTypes } from "../type-names.js";
import { componentName } from "./described.js";

/** Rules and defaults hold only for what is sent to the server. */
export type Direction = "request" | "response";

export interface Component {
  readonly name: string;
  /** With its file, for where another type has its name. */
  readonly fullName: string;
  readonly id: string;
  readonly direction: Direction;
}

export class SchemaNames {
  /** In the order in which they were asked for. It grows while it is gone through. */
  readonly components = new Map<string, Component>();
  /** The names that more than one type asked for. The document gives these to none of them. */
  readonly contested = new Set<string>();
  readonly #module: Module;
  readonly #types: Types;
  readonly #options: CtrlOptions;
  readonly #taken = new Set<string>();
  readonly #withRules: ReadonlySet<string>;
  readonly #qualifiers = new Map<string, string>();
  #computed: ReadonlyMap<string, Reached> | undefined;

  constructor(module: Module, types: Types, options: CtrlOptions) {
    this.#module = module;
    this.#types = types;
    this.#options = options;
    this.#withRules = typesWithRules(
      operationsOf([module]).map(({ operation }) => operation.req.shape),
      types,
    );
  }

  /** Undefined for a type that is written where it is used. */
  of(id: string, asked: Direction): string | undefined {
    const direction = this.#withRules.has(id) ? asked : "response";
    const key = `${direction} ${id}`;
    const known = this.components.get(key);
    if (known) return known.name;

    const wish = this.#wishFor(id);
    if (wish === undefined) return undefined;
    const suffix = direction === "request" && !wish.endsWith("Req") ? "Input" : "";
    const usual = componentName(wish + suffix);
    const fullName = componentName(this.#fullNameOf(id).join(".") + (suffix && `.${suffix}`));
    if (this.#taken.has(usual)) this.contested.add(usual);
    const name = takeName([usual, fullName], this.#taken);
    this.components.set(key, { name, fullName, id, direction });
    return name;
  }

  #fullNameOf(id: string): string[] {
    const reached = this.#computed?.get(id);
    return reached
      ? fullNameOf(reached, this.#types, this.#options)
      : declaredNameOf(typeWithId(this.#types, id), this.#options);
  }

  /** As `user.v1.CreateReq`: the folder that declares it, or the package, and then its name. */
  #wishFor(id: string): string | undefined {
    const { name, position } = typeWithId(this.#types, id);
    if (name !== undefined && position) return `${this.#qualifierOf(position.file)}.${name}`;
    this.#computed ??= new Map(
      reachedTypes(
        operationsOf([this.#module]).flatMap(({ operation }) => shapesOf(operation)),
        this.#types,
      ).map((one) => [one.id, one]),
    );
    const reached = this.#computed.get(id);
    return reached?.shared
      ? `${this.#module.path.replaceAll("/", ".")}.${reached.name}`
      : undefined;
  }

  #qualifierOf(file: string): string {
    const known = this.#qualifiers.get(file);
    if (known) return known;
    const { root, srcFolder } = this.#options;
    const folder = relativePath(isWithin(srcFolder, file) ? srcFolder : root, dirname(file));
    const home = isInstalled(file)
      ? /^.*node_modules\/@?((?<=@)[^/]+\/[^/]+|[^/]+)/.exec(folder)?.[1]
      : folder;
    const qualifier =
      (home ?? "")
        .split("/")
        .filter((step) => step && step !== "..")
        .join(".") || parse(file).name;
    this.#qualifiers.set(file, qualifier);
    return qualifier;
  }
}

/** The ids of the types that have a rule or a default, at any depth. */
function typesWithRules(roots: readonly Shape[], types: Types): Set<string> {
  const found = new Set<string>();
  const owners = new Map<Visit | undefined, string>();
  const users = new Map<string, string[]>();
  for (const visit of walkShapes(roots, types)) {
    const { id, parent, shape, field } = visit;
    const owner = id ?? owners.get(parent);
    if (owner === undefined) continue;
    owners.set(visit, owner);
    if (field?.notes?.default || field?.notes?.rules[0]) found.add(owner);
    if (id !== undefined && typeWithId(types, id).alias) found.add(id);
    if (shape.kind === "ref") {
      (users.get(shape.id) ?? users.set(shape.id, []).get(shape.id))?.push(owner);
    }
  }
  for (const id of found) for (const user of users.get(id) ?? []) found.add(user);
  return found;
}
