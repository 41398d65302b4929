import { compileAlias } from "../rules/alias.js";
import { type Check, compileChecks } from "../rules/compile.js";
import type { FieldNode, Node } from "../wire/link.js";

/** The compiled rules of every field that a request can reach. */
export class Rulebook {
  readonly #checks = new Map<FieldNode, readonly Check[]>();
  readonly #seen = new Set<Node>();

  /** Throws if a custom rule is not registered, so that this shows at start-up. */
  add(root: Node): void {
    const waiting = [root];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (this.#seen.has(node)) continue;
      this.#seen.add(node);
      if (node.kind === "union") waiting.push(...node.members);
      else if (node.rules) compileAlias(node);
      if (node.kind === "list") waiting.push(...node.items);
      if ("rest" in node && node.rest) waiting.push(node.rest);
      if (node.kind !== "object") continue;
      if (node.restKeys) waiting.push(node.restKeys);
      for (const field of node.fields) {
        if (field.options.v) this.#checks.set(field, compileChecks(field, node.fields));
        waiting.push(field.node);
      }
    }
  }

  checksOf(field: FieldNode): readonly Check[] | undefined {
    return this.#checks.get(field);
  }
}
