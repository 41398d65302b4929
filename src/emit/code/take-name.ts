/** Adds to `taken`, and returns, the first wish that is free, or else the last with a number. */
export function takeName(
  wishes: readonly string[],
  taken: Set<string>,
  reserved?: ReadonlySet<string>,
): string {
  let name = wishes.find((wish) => !taken.has(wish) && !reserved?.has(wish));
  for (let number = 2; name === undefined || taken.has(name); number++) {
    name = `${wishes.at(-1)}_${number}`;
  }
  taken.add(name);
  return name;
}
