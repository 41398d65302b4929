// Shortcuts are functions written for one type, several times faster than walking its nodes. One
// handles the usual value, and gives up on any other: the general code then decides, and explains.
import { type Budget, OverBudgetError } from "../bind/budget.js";
import { membersOf, type Node, type SingleNode } from "../wire/link.js";

export const GAVE_UP: unique symbol = Symbol("gave up");
export type Shortcut<Result> = (value: unknown, budget?: Budget) => Result | typeof GAVE_UP;

/** In generated code, as a statement. */
export const GIVE_UP = "throw 0;";

/** Gives the body of a function of `v`. It may use `budget`, which it must then pass on. */
type Writer = (node: Node, code: Code) => string;

/** No text of a user's gets into the code but through `JSON.stringify`. */
export class Code {
  readonly #values: unknown[] = [];
  readonly #functions = new Map<Node, string>();

  /** The name by which the code can use a value. */
  use(value: unknown): string {
    const at = this.#values.indexOf(value);
    return `c${at < 0 ? this.#values.push(value) - 1 : at}`;
  }

  /** The name of the function for a node. */
  for(node: Node): string {
    const name = this.#functions.get(node) ?? `f${this.#functions.size}`;
    this.#functions.set(node, name);
    return name;
  }

  /** Nothing is written until it is first called, so a server with many routes starts at once. */
  static compile<Result>(root: Node, write: Writer): Shortcut<Result> {
    let run: Shortcut<Result> | null | undefined;
    return (value, budget) => {
      try {
        if (run === undefined) {
          // It stays so where code may not be made from text.
          run = null;
          run = new Code().#build(root, write) as Shortcut<Result>;
        }
        return run ? run(value, budget) : GAVE_UP;
      } catch (error) {
        // The general code would take no less.
        if (error instanceof OverBudgetError) throw error;
        return GAVE_UP;
      }
    };
  }

  #build(root: Node, write: Writer): unknown {
    let text = `"use strict"; return ${this.for(root)};`;
    for (const [node, name] of this.#functions) {
      text += `\nfunction ${name}(v, budget) { ${write(node, this)} }`;
    }
    // oxlint-disable-next-line no-implied-eval
    const make = new Function(...this.#values.map((_, at) => `c${at}`), text) as (
      ...values: unknown[]
    ) => unknown;
    return make(...this.#values);
  }
}

/** The one thing that a union can be, apart from null and undefined. */
export function soleMemberOf(node: Node): SingleNode | undefined {
  const [only, another] = membersOf(node).filter(
    ({ kind }) => kind !== "null" && kind !== "undefined",
  );
  return another || only?.kind === "unknown" ? undefined : only;
}

/** Whether its keys can be read and written as plain properties. */
export function isPlainObject(node: Node): node is Node & { kind: "object" } {
  return (
    node.kind === "object" &&
    !node.rest &&
    ![...node.keys, ...node.names].some((key) => key in Object.prototype)
  );
}
