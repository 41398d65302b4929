// A sample may hold one object in many places, so it can be far larger than the memory it takes.

/** The items of a list, or the values of a plain object. Undefined for anything else. */
function partsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  const isPlain = value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? Object.values(value) : undefined;
}

/** How many values it has when it is written out. */
export function countValues(value: unknown, counts = new Map<unknown, number>()): number {
  const parts = partsOf(value);
  if (!parts) return 1;
  const count =
    counts.get(value) ?? parts.reduce<number>((sum, part) => sum + countValues(part, counts), 1);
  counts.set(value, count);
  return count;
}

/** The objects and lists that it holds more than once, each after those that are inside it. */
export function sharedParts(value: unknown): unknown[] {
  const isShared = new Map<unknown, boolean>();
  const visit = (one: unknown): void => {
    const parts = partsOf(one);
    if (!parts?.length) return;
    if (!isShared.has(one)) parts.forEach(visit);
    isShared.set(one, isShared.has(one));
  };
  visit(value);
  return [...isShared.keys()].filter((one) => isShared.get(one));
}
