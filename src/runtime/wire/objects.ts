// Reads and writes keys as data, so that `__proto__` and `constructor` are names like any other.

export type Dictionary = Record<string, unknown>;

export function isDictionary(value: unknown): value is Dictionary {
  if (typeof value !== "object" || value === null) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;
  return !(
    Array.isArray(value) ||
    value instanceof Date ||
    value instanceof Uint8Array ||
    isBlob(value)
  );
}

export function isBlob(value: unknown): value is Blob {
  return typeof Blob === "function" && value instanceof Blob;
}

/** Sees a class's getters, but nothing that every object inherits. */
export function getKey(object: Dictionary, key: string): unknown {
  const value = object[key];
  const mayBeInherited = typeof value === "function" || key === "__proto__";
  return mayBeInherited && !Object.prototype.hasOwnProperty.call(object, key) ? undefined : value;
}

export function setKey(object: Dictionary, key: string, value: unknown): void {
  if (key === "__proto__") {
    const property = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(object, key, property);
  } else {
    object[key] = value;
  }
}

/** A copy of the first `size` parts of a value, in which no text is longer than that either. */
export function beginningOf(value: unknown, size: number = 256): unknown {
  let left = size;
  const copy = (part: unknown): unknown => {
    left--;
    if (typeof part === "string") return part.slice(0, size);
    if (!Array.isArray(part) && !isDictionary(part)) return part;

    const entries: [string, unknown][] = [];
    for (const key of Array.isArray(part) ? part.keys() : Object.keys(part)) {
      if (left < 0) break;
      entries.push([String(key).slice(0, size), copy((part as Dictionary)[key])]);
    }
    return Array.isArray(part) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  return copy(value);
}

/** Spells a place inside a value as `items[0].name`. */
export function spellPath(steps: readonly (string | number)[]): string {
  const spell = (step: string | number, index: number): string => {
    if (typeof step === "number") return `[${step}]`;
    return index === 0 ? step : `.${step}`;
  };
  return steps.map(spell).join("");
}
