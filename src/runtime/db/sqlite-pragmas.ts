// The query of a SQLite link, as in `app.db?journal_mode=WAL&busy_timeout=100`, is a list of pragmas.
import { loggerFrom } from "../logging.js";
import { type DbNode, NODE_QUERY_KEYS } from "./node.js";
import type { SqliteFile } from "./sqlite-file.js";

/** The short names that Go's drivers have for some. */
const ALIASES = new Map([
  ["fk", "foreign_keys"],
  ["journal", "journal_mode"],
  ["sync", "synchronous"],
  ["timeout", "busy_timeout"],
]);

export function applyPragmas(file: SqliteFile, { query, name: path, description }: DbNode): void {
  const known = new Set(file.all("pragma pragma_list").map(({ name }) => name));
  // Builds differ on this default. With less, a power cut can undo a commit.
  const pragmas = new Map([
    ["busy_timeout", "5000"],
    ["synchronous", "full"],
  ]);
  for (const [key, text] of query) {
    const [name, value] = pragmaIn(key, text);
    if (known.has(name)) pragmas.set(name, value);
    else if (key !== "mode" && !NODE_QUERY_KEYS.includes(key)) {
      loggerFrom({}).warn(
        `The link to ${description} has ${key}, which is not a pragma and has no effect`,
      );
    }
  }
  for (const [name, value] of pragmas) {
    const [answer] = file.all(`pragma ${name} = '${value.replaceAll("'", "''")}'`);
    // SQLite takes a mode that it does not know, or cannot have, without an error.
    const isRefused =
      name === "journal_mode" && path !== ":memory:" && answer?.[name] !== value.toLowerCase();
    if (isRefused) throw new Error(`its journal_mode cannot be ${value}`);
  }
}

/** Go's drivers write `_journal_mode=WAL` or `_pragma=journal_mode(WAL)`. */
function pragmaIn(key: string, text: string): [name: string, value: string] {
  const [, called, argument] = (key === "_pragma" && /^(\w+) *[(=] *(.*?)\)?$/.exec(text)) || [];
  const name = (called ?? key.replace(/^_/, "")).toLowerCase();
  return [ALIASES.get(name) ?? name, argument ?? text];
}
