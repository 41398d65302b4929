import { foldName } from "../names.js";
import { type Dictionary, getKey } from "../wire/objects.js";

interface Declared {
  has(name: string): boolean;
}

/** Finds what was sent for a field: by its exact name, then ignoring case and separators. */
export class Lookup {
  readonly #sent: Dictionary;
  readonly #declared: Declared;
  readonly #exactOnly: boolean;
  #loose: Map<string, unknown> | undefined;

  /** With `exactOnly`, as for an index signature, every other key has a meaning of its own. */
  constructor(sent: Dictionary, declared: Declared, exactOnly: boolean) {
    this.#sent = sent;
    this.#declared = declared;
    this.#exactOnly = exactOnly;
  }

  get(name: string): unknown {
    const exact = getKey(this.#sent, name);
    if (exact !== undefined || this.#exactOnly) return exact;
    this.#loose ??= this.#undeclared();
    return this.#loose.size === 0 ? undefined : this.#loose.get(foldName(name));
  }

  #undeclared(): Map<string, unknown> {
    const loose = new Map<string, unknown>();
    for (const key of Object.keys(this.#sent)) {
      if (!this.#declared.has(key)) loose.set(foldName(key), this.#sent[key]);
    }
    return loose;
  }
}
