// The types that an SDK's module exports, each with the name that it has in the definitions.
import type { Message, Module } from "../../model/api.js";
import { pascalCase } from "../../model/names.js";
import { type Shape, typeWithId } from "../../model/shape.js";
import type { EmitContext } from "../context.js";
import { declaredNameOf, fullNameOf, type Reached, reachedTypes } from "../type-names.js";

/** A type that is to be exported. */
export interface Claim {
  readonly id: string;
  readonly name: string;
  /** A Req or a Res has the best right to a name. An inner type is computed, or is behind an alias of its name. */
  readonly rank: "message" | "declared" | "inner";
  /** The first version that has it, as `V2`. */
  readonly version: string;
  readonly fullName: () => readonly string[];
}

/** In order of rank, and then of version. `others` are the types that `@response` tags name. */
export function claimsOf(
  module: Module,
  others: readonly Shape[],
  { api: { types }, options }: EmitContext,
): { claims: Claim[]; byMessage: Map<Message, Claim> } {
  const messages = module.versions.flatMap(({ name, operations }) =>
    operations.flatMap(({ req, res }) => [req, res]).map((one) => [one, pascalCase(name)] as const),
  );
  const claims: Claim[] = [];
  const byMessage = new Map<Message, Claim>();
  const byId = new Map<string, Claim>();
  for (const [message, version] of messages) {
    const {
      name,
      shape: { id },
    } = message;
    // A version may take over another's type, under the same name or a new one.
    let claim = byId.get(id);
    if (claim?.name !== name) {
      const isAlias = claim !== undefined;
      const fullName = (): string[] => [
        ...declaredNameOf(typeWithId(types, id), options),
        ...(isAlias ? [version, name] : []),
      ];
      claims.push((claim = { id, name, rank: "message", version, fullName }));
      if (!isAlias) byId.set(id, claim);
    }
    byMessage.set(message, claim);
  }

  const reached = reachedTypes([...messages.map(([{ shape }]) => shape), ...others], types);
  const behindAlias = new Set<string>();
  for (const { id, name } of reached) {
    const { shape } = typeWithId(types, id);
    if (shape.kind === "ref" && typeWithId(types, shape.id).name === name) {
      behindAlias.add(shape.id);
    }
  }
  const isInner = ({ id, declared }: Reached): boolean => !declared || behindAlias.has(id);
  reached.sort((a, b) => Number(isInner(a)) - Number(isInner(b)) || a.root - b.root);
  for (const one of reached) {
    const { id, name, declared, shared, root } = one;
    if (byId.has(id) || !(declared || shared)) continue;
    const [, version = ""] = messages[root] ?? messages[0] ?? [];
    const rank = isInner(one) ? "inner" : "declared";
    claims.push({ id, name, rank, version, fullName: () => fullNameOf(one, types, options) });
  }
  return { claims, byMessage };
}
