import type { Message, Operation, Version } from "../../model/api.js";
import { pascalCase } from "../../model/names.js";
import type { Imported, SourceFile } from "../code/source-file.js";

/** An operation's Req and Res, as a file imports them from the definitions. */
export function importMessages(
  file: SourceFile,
  version: Version,
  { req, res }: Operation,
): { req: Imported; res: Imported } {
  const importOf = ({ name, exportName, file: from }: Message): Imported =>
    file.import({
      name: exportName,
      from,
      typeOnly: true,
      as: [name, name + pascalCase(version.name)],
    });
  return { req: importOf(req), res: importOf(res) };
}
