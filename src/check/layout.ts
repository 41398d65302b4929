import { posix } from "node:path";
import type { Candidate } from "../model/candidate.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { looksLikeVersion, pascalCase } from "../model/names.js";
import { isImportable } from "../model/paths.js";

/**
 * What is wrong with a folder as a home for operations. `source` is the source folder, as shown.
 */
export function layoutProblem(
  steps: readonly string[],
  source: string,
  claim: Candidate,
): Diagnostic | undefined {
  const here = posix.join(source, ...steps);
  const problem = (message: string, help: string): Diagnostic => ({
    code: "bad-layout",
    message,
    at: claim.position,
    help,
  });

  if (steps.length < 2) {
    const help =
      looksLikeVersion(posix.basename(here)) && here.split("/").length > 2
        ? `--srcFolder is the folder that holds the modules: use \`-s ${posix.join(here, "../..")}\``
        : `move it to ${posix.join(source, moduleHint(steps), "v1")}, or tag it @ignore`;
    return problem(`${claim.name} is not in a <module>/<version> folder under ${source}`, help);
  }

  const [parent = "", version = ""] = steps.slice(-2);
  if (looksLikeVersion(parent) && !looksLikeVersion(version)) {
    const swapped = posix.join(source, ...steps.slice(0, -2), version, parent);
    return problem(
      steps.length === 2
        ? `${here} has its version before its module`
        : `${here} is below a version, where no operation can be`,
      `the order is <module>/<version>: move it to ${swapped}`,
    );
  }

  const unusable = steps.find(
    (step) => !isImportable(step) || /[{}:*]/.test(step) || pascalCase(step) === "",
  );
  if (unusable === undefined) return undefined;
  const help = "rename it: it needs a letter or a digit, and none of # ? % \\ { } : *";
  return problem(
    `the folder ${JSON.stringify(unusable)} cannot be part of an import, a route and a name`,
    help,
  );
}

function moduleHint([only]: readonly string[]): string {
  return only === undefined || looksLikeVersion(only) ? "<module>" : only;
}
