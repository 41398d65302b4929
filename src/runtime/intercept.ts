type Next<Args extends unknown[]> = (...args: Args) => Promise<unknown>;

/**
 * Runs one interceptor. If it returns nothing, what its last `next` came to stands, so that a
 * forgotten `return` or `await` neither drops a response nor leaves a failure unhandled.
 */
export async function intercept<Args extends unknown[]>(
  interceptor: (next: Next<Args>) => unknown,
  next: Next<Args>,
): Promise<unknown> {
  let last: Promise<unknown> | undefined;
  const result = await interceptor((...args) => {
    last = next(...args);
    last.catch(() => {});
    return last;
  });
  return result === undefined ? last : result;
}
