type Emit<Item> = (item: Item) => Promise<boolean>;

/**
 * Lets a loop take what a function hands over one item at a time. `emit` resolves when the loop
 * asks for more, or with false when it has left.
 */
export async function* pull<Item>(
  produce: (emit: Emit<Item>) => Promise<unknown>,
): AsyncGenerator<Item> {
  const offers: { readonly item: Item; readonly answer: (more: boolean) => void }[] = [];
  let open = true;
  let wake = (): void => {};
  const finished = produce(
    (item) =>
      new Promise((answer) => {
        if (open) offers.push({ item, answer });
        else answer(false);
        wake();
      }),
  );
  const close = (): void => {
    open = false;
    for (const { answer } of offers.splice(0)) answer(false);
    wake();
  };
  finished.then(close, close);

  try {
    while (open) {
      const [offer] = offers;
      if (offer) {
        yield offer.item;
        offers.shift()?.answer(true);
      } else {
        await new Promise<void>((resolve) => (wake = resolve));
      }
    }
  } finally {
    close();
    await finished;
  }
}
