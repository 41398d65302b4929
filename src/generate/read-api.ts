import { checkApi } from "../check/api.js";
import { pairOperations } from "../check/naming.js";
import type { Api } from "../model/api.js";
import type { CtrlOptions } from "../model/options.js";
import { relativePath } from "../model/paths.js";
import { noTagUses, type TagUses } from "../model/tag-uses.js";
import { readFolders } from "../read/typescript/candidates.js";
import type { ReadContext } from "../read/typescript/context.js";
import { modulesOf } from "../read/typescript/operations.js";
import { responsesOf } from "../read/typescript/responses.js";
import { checkStrayTags } from "../read/typescript/stray-tags.js";
import { readTypes, type TypeReading } from "../read/typescript/types.js";

export interface Reading {
  readonly api: Api;
  /** Undefined if it is not known which types are operations. */
  readonly tags: TagUses | undefined;
}

/** Reads and checks the definitions in some folders. The result is whole only if no error was reported. */
export async function readApi(
  folders: readonly string[],
  options: CtrlOptions,
  context: ReadContext,
  reading?: TypeReading,
): Promise<Reading> {
  const { diagnostics } = context;
  const source = relativePath(options.root, options.srcFolder) || ".";
  const pairs = pairOperations(readFolders(folders, options, context), source, diagnostics);
  const allPaired = !diagnostics.failed;
  const roots = pairs.flatMap(({ req, res }) => [req.declaration, res.declaration]);
  const modules = modulesOf(
    pairs,
    options,
    (pair) => responsesOf(pair, roots, context),
    diagnostics,
  );
  const types = await readTypes(roots, context, reading);
  const tags = noTagUses();
  checkStrayTags(context.graph.ownScopes(), pairs, options.srcFolder, tags, diagnostics);
  const api = await checkApi({ modules, types }, options, tags, diagnostics);
  return { api, tags: allPaired ? tags : undefined };
}
