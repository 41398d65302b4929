// The field numbers and types in a file that `gen pbentity` wrote.
import protobuf from "protobufjs";
import type { Diagnostics } from "../../model/diagnostic.js";
import { originOf } from "../../model/header.js";
import {
  COLUMN_NOTE,
  FITTED_NOTE,
  NO_NUMBERING,
  type Numbering,
} from "../../model/proto-entity.js";
import type { Disk } from "../disk.js";
import { parseProto } from "./parse.js";
import { reservedIn } from "./reserved.js";

/** A file that does not parse is reported, since its numbers would be lost. */
export function readNumbering(path: string, disk: Disk, diagnostics: Diagnostics): Numbering {
  const text = disk.readSource(path, diagnostics);
  const parsed =
    text === undefined ? undefined : parseProto({ name: path, path, own: true, text }, diagnostics);
  const statement = parsed?.statements.find(({ kind }) => kind === "message");
  const message = statement && parsed?.namespace.get(statement.name.text);
  if (!parsed || !statement || !(message instanceof protobuf.Type)) return NO_NUMBERING;

  const notesOf = (name: string): { column: string | undefined; isFitted: boolean } => {
    const field = statement.body.find((one) => one.kind === "field" && one.name.text === name);
    const [above = [], after = []] = field ? parsed.comments.of(field) : [];
    return {
      column: columnIn(after[0]?.value.trim() ?? ""),
      isFitted: above.at(-1)?.value.trim() === FITTED_NOTE,
    };
  };
  const { names, ranges } = reservedIn(message);
  return {
    fields: message.fieldsArray.map(({ name, id, type }) => ({
      name,
      number: id,
      type,
      ...notesOf(name),
    })),
    reservedRanges: ranges,
    reservedNames: names,
    isTakenOver: !originOf(parsed.text),
  };
}

function columnIn(note: string): string | undefined {
  if (!note.startsWith(`${COLUMN_NOTE}"`)) return undefined;
  try {
    return JSON.parse(note.slice(COLUMN_NOTE.length)) as string;
  } catch {
    return undefined;
  }
}
