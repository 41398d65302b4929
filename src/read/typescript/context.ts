import type { Doc } from "../../model/candidate.js";
import type { Diagnostics } from "../../model/diagnostic.js";
import type { Defaults } from "../../model/options.js";
import type { Disk } from "../disk.js";
import { docIn } from "./jsdoc.js";
import type { ModuleGraph } from "./module-graph.js";
import type { Declaration } from "./module-scope.js";

/** What everything that reads TypeScript shares during a run. */
export interface ReadContext {
  readonly disk: Disk;
  readonly graph: ModuleGraph;
  readonly diagnostics: Diagnostics;
  readonly customRules: readonly string[];
  readonly defaults: Defaults;
  readonly docs: Map<Declaration, Doc | undefined>;
}

/** A declaration's comment, which more than one stage asks for. */
export function docOf(
  declaration: Declaration,
  { docs, diagnostics }: ReadContext,
): Doc | undefined {
  if (!docs.has(declaration)) docs.set(declaration, docIn(declaration.gap, diagnostics));
  return docs.get(declaration);
}
