/** At random, in proportion to their weights. One of 0 is picked only if all are. */
export function pickByWeight<Item extends { readonly weight: number }>(
  items: readonly Item[],
): Item | undefined {
  const total = items.reduce((sum, { weight }) => sum + weight, 0);
  let left = Math.random() * (total || items.length);
  return items.find(({ weight }) => (left -= total ? weight : 1) < 0) ?? items.at(-1);
}
