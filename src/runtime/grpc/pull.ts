type Emit<Item> = (item: Item) => Promise<boolean>;

/**
 * Lets a loop take what a function hands over one item at a time. `emit` resolves when the loop
 * asks for more, or with false when it has left.
 */
export async function* pull<Item>(
  produce: (emit: Emit<Item>) => Promise<unknown>,
): AsyncGenerator<Item> {
  type Offer = { readonly item: Item; readonly answer: (more: boolean) => void } | undefined;
  let deliver: (offer: Offer) => void = () => {};
  const nextOffer = (): Promise<Offer> => new Promise((resolve) => (deliver = resolve));

  let waiting = nextOffer();
  let left = false;
  const finished = produce((item) =>
    left ? Promise.resolve(false) : new Promise((answer) => deliver({ item, answer })),
  );
  const end = (): void => deliver(undefined);
  finished.then(end, end);

  for (let offer = await waiting; offer; offer = await waiting) {
    waiting = nextOffer();
    left = true;
    try {
      yield offer.item;
      left = false;
    } finally {
      offer.answer(!left);
      if (left) await finished;
    }
  }
  await finished;
}
