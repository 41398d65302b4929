import { checkApi } from "../check/api.js";
import { pairOperations } from "../check/naming.js";
import type { Api } from "../model/api.js";
import type { CtrlOptions } from "../model/options.js";
import { relativePath } from "../model/paths.js";
import { readFolders } from "../read/typescript/candidates.js";
import type { ReadContext } from "../read/typescript/context.js";
import { modulesOf } from "../read/typescript/operations.js";
import { checkStrayTags } from "../read/typescript/stray-tags.js";
import { readTypes, type TypeReading } from "../read/typescript/types.js";

/** Reads and checks the definitions. The result is whole only if no error was reported. */
export async function readApi(
  options: CtrlOptions,
  context: ReadContext,
  reading?: TypeReading,
): Promise<Api> {
  const { diagnostics } = context;
  const source = relativePath(options.root, options.srcFolder) || ".";
  const pairs = pairOperations(readFolders(options, context), source, diagnostics);
  const allPaired = !diagnostics.failed;
  const modules = modulesOf(pairs, options, diagnostics);
  const types = await readTypes(
    pairs.flatMap(({ req, res }) => [req.declaration, res.declaration]),
    context,
    reading,
  );
  checkStrayTags(
    context.graph.ownScopes(),
    allPaired ? pairs : undefined,
    options.srcFolder,
    diagnostics,
  );
  return checkApi({ modules, types }, options, diagnostics);
}
