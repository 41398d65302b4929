// Finds a request's route the way GoFrame does, whichever framework received it.
import { parameterNames, type Part, patternKey, type Segment, splitPath } from "../wire/pattern.js";
import { decodeIfValid } from "../wire/text.js";

export interface Match<Target> {
  readonly target: Target;
  readonly segments: readonly Segment[];
  readonly values: ReadonlyMap<string, string>;
}

export interface Claim {
  readonly method: string;
  readonly segments: readonly Segment[];
}

interface Entry<Target> {
  readonly segments: readonly Segment[];
  readonly byMethod: Map<string, Variant<Target>>;
}

/** Patterns that take the same requests may still name their values differently. */
interface Variant<Target> {
  readonly target: Target;
  readonly segments: readonly Segment[];
}

const ANY_METHOD = "ALL";
const NO_VALUES: ReadonlyMap<string, string> = new Map();

export class Router<Target> {
  readonly #entries = new Map<string, Entry<Target>>();
  /** Most specific first, by fixed first segment. Those that start with a value are under "". */
  readonly #buckets = new Map<string, Entry<Target>[]>();

  /** Those with no parameter, by their path. None of the others can be more specific. */
  readonly #fixed = new Map<string, Entry<Target>>();

  /** Returns the target that already has this route, if one does, and then adds nothing. */
  add(method: string, segments: readonly Segment[], target: Target): Target | undefined {
    const { byMethod } = this.#entries.get(patternKey(segments)) ?? this.#newEntry(segments);
    const taken = byMethod.get(method);
    if (!taken) byMethod.set(method, { target, segments });
    return taken?.target;
  }

  claims(): Claim[] {
    return [...this.#entries.values()].flatMap(({ segments, byMethod }) =>
      [...byMethod.keys()].map((method) => ({ method, segments })),
    );
  }

  /** `path` is still percent-encoded, so that an encoded slash stays inside its value. */
  find(method: string, path: string): Match<Target> | undefined {
    const exact = this.#fixed.get(path)?.byMethod.get(method);
    if (exact) return { target: exact.target, segments: exact.segments, values: NO_VALUES };

    const steps = splitPath(path);
    const fixed = this.#buckets.get(decodeIfValid(steps[0] ?? "")) ?? [];
    const open = this.#buckets.get("") ?? [];
    const entries = open.length === 0 ? fixed : [...fixed, ...open].sort(bySpecificity);
    for (const { byMethod } of entries) {
      const variant = byMethod.get(method) ?? byMethod.get(ANY_METHOD);
      const values = variant && matchPath(variant.segments, steps);
      if (values) return { ...variant, values };
    }
    return undefined;
  }

  #newEntry(segments: readonly Segment[]): Entry<Target> {
    const entry = { segments, byMethod: new Map<string, Variant<Target>>() };
    this.#entries.set(patternKey(segments), entry);
    if (parameterNames(segments).length === 0) this.#fixed.set(`/${patternKey(segments)}`, entry);
    const [first, ...others] = segments[0] ?? [];
    const key = first?.kind === "text" && others.length === 0 ? first.text : "";
    this.#buckets.set(key, [...(this.#buckets.get(key) ?? []), entry].sort(bySpecificity));
    return entry;
  }
}

/**
 * More segments, then more fixed text, then fewer values. A `*rest` counts only against a route.
 */
function bySpecificity(a: Entry<unknown>, b: Entry<unknown>): number {
  const [ranksA, ranksB] = [ranks(a.segments), ranks(b.segments)];
  return ranksB.map((rank, index) => rank - (ranksA[index] ?? 0)).find(Boolean) ?? 0;
}

function ranks(segments: readonly Segment[]): number[] {
  const parts = segments.flat();
  const count = (kind: Part["kind"]): number => parts.filter((part) => part.kind === kind).length;
  const text = parts.reduce((sum, part) => sum + (part.kind === "text" ? part.text.length : 0), 0);
  return [segments.length - count("rest"), text, -count("value"), -count("rest")];
}

function matchPath(
  segments: readonly Segment[],
  steps: readonly string[],
): Map<string, string> | undefined {
  const last = segments.at(-1)?.[0];
  const rest = last?.kind === "rest" ? last : undefined;
  const count = segments.length - (rest ? 1 : 0);
  if (rest ? steps.length < count : steps.length !== count) return undefined;

  const values = new Map<string, string>();
  for (let index = 0; index < count; index++) {
    if (!matchStep(segments[index] ?? [], steps[index] ?? "", values)) return undefined;
  }
  if (rest) values.set(rest.name, decodeIfValid(steps.slice(count).join("/")));
  return values;
}

/**
 * Tries the text as it was sent first, where a separator inside a value can be told from a real
 * one.
 */
function matchStep(segment: Segment, step: string, values: Map<string, string>): boolean {
  if (matchParts(segment, step, (name, value) => values.set(name, decodeIfValid(value)))) {
    return true;
  }
  if (!step.includes("%")) return false;
  return matchParts(segment, decodeIfValid(step), (name, value) => values.set(name, value));
}

/** Works from the end, so that in `{name}.{ext}` the first value takes every dot but the last. */
function matchParts(
  segment: Segment,
  step: string,
  found: (name: string, value: string) => void,
): boolean {
  let end = step.length;
  for (let index = segment.length - 1; index >= 0; index--) {
    const part = segment[index];
    if (part?.kind === "text") {
      if (!step.endsWith(part.text, end)) return false;
      end -= part.text.length;
    } else if (part) {
      const start = valueStart(segment, index, step, end);
      if (start < 0 || start >= end) return false;
      found(part.name, step.slice(start, end));
      end = start;
    }
  }
  return end === 0;
}

function valueStart(segment: Segment, index: number, step: string, end: number): number {
  const before = segment[index - 1];
  if (before?.kind !== "text") return 0;
  if (index === 1) return before.text.length;
  const at = step.lastIndexOf(before.text, end - 1 - before.text.length);
  return at < 0 ? -1 : at + before.text.length;
}
