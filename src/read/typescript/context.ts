import type { Diagnostics } from "../../model/diagnostic.js";
import type { Disk } from "../disk.js";
import type { Tsconfigs } from "../tsconfig.js";
import type { ModuleGraph } from "./module-graph.js";

/** What everything that reads TypeScript shares during a run. */
export interface ReadContext {
  readonly disk: Disk;
  readonly graph: ModuleGraph;
  readonly tsconfigs: Tsconfigs;
  readonly diagnostics: Diagnostics;
  readonly customRules: readonly string[];
}
