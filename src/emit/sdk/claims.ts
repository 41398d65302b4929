// The types that an SDK's module exports, each with the name that it has in the definitions.
import type { Message, Module } from "../../model/api.js";
import { pascalCase } from "../../model/names.js";
import { type Shape, typeWithId, type Types } from "../../model/shape.js";
import type { EmitContext } from "../context.js";
import {
  declaredNameOf,
  fullNameOf,
  otherNamesAmong,
  type Reached,
  reachedTypes,
} from "../type-names.js";
import { exportsIn } from "./earlier-exports.js";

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
  earlierText: string,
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

  const roots = [...messages.map(([{ shape }]) => shape), ...others];
  const reached = reachedTypes(roots, types);
  const kept = keptNames(reached, roots, earlierText, types);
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
    const { id, declared, shared, root } = one;
    if (byId.has(id) || !(declared || shared)) continue;
    const [, version = ""] = messages[root] ?? messages[0] ?? [];
    const name = kept.get(id) ?? one.name;
    const rank = isInner(one) ? "inner" : "declared";
    claims.push({ id, name, rank, version, fullName: () => fullNameOf(one, types, options) });
  }
  return { claims, byMessage };
}

/** By id. A computed type is named after its first use, and keeps that name when another comes first. */
function keptNames(
  reached: readonly Reached[],
  roots: readonly Shape[],
  earlierText: string,
  types: Types,
): Map<string, string> {
  const kept = new Map<string, string>();
  const computed = reached.filter(({ declared, shared }) => shared && !declared);
  if (computed.length === 0) return kept;
  const free = new Set(exportsIn(earlierText).map(({ name }) => name));
  const renamed = computed.filter(({ name }) => !free.has(name));
  for (const { name, declared, shared } of reached) if (declared || shared) free.delete(name);
  if (renamed.length === 0 || free.size === 0) return kept;
  const otherNamesOf = otherNamesAmong(roots, types);
  for (const { id } of renamed) {
    const name = otherNamesOf(id).find((one) => free.has(one));
    if (name === undefined) continue;
    kept.set(id, name);
    free.delete(name);
  }
  return kept;
}
