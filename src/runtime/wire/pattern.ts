// Route patterns: `/user/{id}`, `/user/:id`, `/page/{name}.html` and `/files/*rest`.

export type Part =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "value" | "rest"; readonly name: string };

/** What stands between two slashes. */
export type Segment = readonly Part[];

/** Trailing and repeated slashes mean nothing. */
export function splitPath(path: string): string[] {
  return path.split("/").filter((segment) => segment !== "");
}

export function parsePattern(pattern: string): Segment[] {
  return splitPath(pattern).map(parseSegment);
}

export function parameterNames(segments: readonly Segment[]): string[] {
  const names: string[] = [];
  for (const segment of segments) {
    for (const part of segment) if (part.kind !== "text") names.push(part.name);
  }
  return names;
}

/** The same for two patterns that take the same requests. */
export function patternKey(segments: readonly Segment[]): string {
  const spell = (part: Part): string => (part.kind === "text" ? part.text : `{${part.kind}}`);
  return segments.map((segment) => segment.map(spell).join("")).join("/");
}

function parseSegment(segment: string): Segment {
  if (!/^[:*]|\{/.test(segment)) return [{ kind: "text", text: segment }];
  if (segment.startsWith(":")) return [{ kind: "value", name: segment.slice(1) }];
  if (segment.startsWith("*")) return [{ kind: "rest", name: segment.slice(1) }];
  return segment.split(/\{([^{}]*)\}/).flatMap((piece, index): Part[] => {
    if (index % 2 === 1) return [{ kind: "value", name: piece }];
    return piece === "" ? [] : [{ kind: "text", text: piece }];
  });
}
