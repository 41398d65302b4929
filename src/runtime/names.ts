/** Names that differ only in case and ASCII separators fold to the same text, as in GoFrame. */
export function foldName(name: string): string {
  return name.replace(/[^a-z\d\u0080-\uffff]+/gi, "").toLowerCase();
}

/** The item with exactly this name, or else the first whose name folds to the same. */
export function findByName<Item>(
  items: readonly Item[],
  name: string,
  namesOf: (item: Item) => readonly string[],
): Item | undefined {
  const folded = foldName(name);
  return (
    items.find((item) => namesOf(item).includes(name)) ??
    items.find((item) => namesOf(item).some((other) => foldName(other) === folded))
  );
}
