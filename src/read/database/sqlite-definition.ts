// What SQLite keeps only in the text of a `create table`: comments, and checks that amount to types.
import { unquoted } from "./catalogue.js";

export interface ColumnNotes {
  comment?: string;
  /** From `check (status in ('on', 'off'))`. */
  values?: string[];
  /** From `check (json_valid(tags))`. */
  isJson?: boolean;
}

export interface Definition {
  readonly comment: string;
  /** By name, in lower case. */
  readonly columns: ReadonlyMap<string, ColumnNotes>;
}

/** A column, or a constraint. */
interface Part {
  readonly tokens: string[];
  readonly comments: string[];
}

const TOKEN =
  /--.*|\/\*[^]*?\*\/|'[^']*'(?:'[^']*')*|"[^"]*"(?:"[^"]*")*|`[^`]*`(?:`[^`]*`)*|\[[^\]]*\]|[(),\n]|[^\s(),'"`[/-]+|\S/g;

export function definitionIn(sql: string): Definition {
  const [table, ...parts] = partsOf(sql);
  const columns = new Map<string, ColumnNotes>();
  const notesOf = (token = ""): ColumnNotes => {
    const name = unquoted(token).toLowerCase();
    const notes = columns.get(name) ?? {};
    columns.set(name, notes);
    return notes;
  };
  for (const { tokens, comments } of parts) {
    notesOf(tokens[0]).comment ??= comments.join("\n");
    for (const at of tokens.keys()) {
      if (!/^check$/i.test(tokens[at] ?? "")) continue;
      const [first, second, third, ...rest] = tokens.slice(at + 2);
      const end = rest.indexOf(")");
      if (rest[end + 1] !== ")") continue;
      if (/^json_valid$/i.test(first ?? "") && end === 0) notesOf(third).isJson = true;
      const items = rest.slice(0, end).filter((token) => token !== ",");
      if (
        /^in$/i.test(second ?? "") &&
        items.length > 0 &&
        items.every((item) => item.startsWith("'"))
      ) {
        notesOf(first).values = items.map(unquoted);
      }
    }
  }
  return { comment: table?.comments.join("\n") ?? "", columns };
}

/** The first is what comes before the columns. A comment belongs to what is on its line, or else to what follows. */
function partsOf(sql: string): Part[] {
  let part: Part = { tokens: [], comments: [] };
  const parts = [part];
  let onThisLine: Part | undefined;
  let depth = 0;
  for (const [token] of sql.matchAll(TOKEN)) {
    if (token === "\n") onThisLine = undefined;
    else if (/^(?:--|\/\*)/.test(token)) {
      (onThisLine ?? part).comments.push(token.replace(/^-+|^\/\*+|\*+\/$/g, "").trim());
    } else {
      onThisLine = part;
      depth += Number(token === "(") - Number(token === ")");
      const startsPart = depth === 1 && (token === "," || (token === "(" && parts.length === 1));
      if (startsPart) parts.push((part = { tokens: [], comments: [] }));
      else part.tokens.push(token);
    }
  }
  return parts;
}
