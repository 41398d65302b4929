import type { Diagnostics } from "../../model/diagnostic.js";
import { compareText } from "../../model/names.js";
import type { PbOptions } from "../../model/options.js";
import { filesUsedBy, type Protos } from "../../model/proto.js";
import type { Disk } from "../disk.js";
import { declarationsOf } from "./declarations.js";
import { parseProtos } from "./files.js";
import { Symbols } from "./symbols.js";

/** The result is whole only if no error was reported. */
export function readProtos(options: PbOptions, disk: Disk, diagnostics: Diagnostics): Protos {
  const parsed = parseProtos(options, disk, diagnostics);
  const reading = {
    symbols: new Symbols(parsed, diagnostics),
    customRules: options.rules,
    diagnostics,
  };
  const all = new Map(
    [...parsed].flatMap(([name, file]) => (file ? [[name, declarationsOf(file, reading)]] : [])),
  );
  const types = new Map(
    [...all.values()].flatMap((file) => file.types.map((type) => [type.fullName, type])),
  );

  // A file that is imported only for its options needs no code.
  const needed = new Set(
    [...all.values()].filter((file) => file.own && file.types.length + file.services.length > 0),
  );
  for (const file of needed) {
    for (const used of filesUsedBy(file, { types }).flatMap((name) => all.get(name) ?? [])) {
      needed.add(used);
    }
  }
  return { files: [...needed].sort((a, b) => compareText(a.name, b.name)), types };
}
