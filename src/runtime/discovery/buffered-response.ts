// A response whose body has arrived whole.

/**
 * Reads the body, and gives a response like the first that can still be read. It never calls Node's
 * `clone`: on Node 22.13, collecting a clone cancels the body of the original.
 */
export async function buffered(response: Response): Promise<Response> {
  if (response.body === null) return response;
  const bytes = await response.arrayBuffer();
  const { status, statusText, headers, url, redirected, type } = response;

  const copy = (): Response => {
    // The constructor takes no URL, and refuses some statuses that a server can send.
    const made = new Response(bytes, { status: Math.min(status, 599), headers });
    const kept = { status, statusText, url, redirected, type, clone: copy };
    for (const [name, value] of Object.entries(kept)) Object.defineProperty(made, name, { value });
    return made;
  };
  return copy();
}
