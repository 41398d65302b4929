// Which operations lack a test, and which tests an operation has left behind.
import type { Diagnostics } from "../model/diagnostic.js";
import { type HandlerTest, isUnchanged, subjectsOf } from "../model/handler-tests.js";
import type { ControllerFolder } from "../model/handlers.js";

export interface TestPlan {
  /** By the id of each operation that has one. */
  readonly existing: ReadonlyMap<string, HandlerTest>;
  readonly cleared: readonly string[];
}

/** `isOurs` is false for the id of another run's operation. */
export function planTests(
  folders: readonly ControllerFolder[],
  {
    noun,
    ids,
    isOurs,
  }: {
    noun: "operation" | "rpc";
    ids: ReadonlySet<string>;
    isOurs: (id: string, folder: ControllerFolder) => boolean;
  },
  clear: boolean,
  diagnostics: Diagnostics,
): TestPlan {
  const existing = new Map<string, HandlerTest>();
  const cleared: string[] = [];
  for (const folder of folders) {
    for (const test of folder.tests) {
      for (const { id, start, end } of subjectsOf(test, noun)) {
        existing.set(id, existing.get(id) ?? test);
        if (ids.has(id) || !isOurs(id, folder)) continue;
        const isClearable = isUnchanged(test.text);
        if (isClearable && clear) cleared.push(test.path);
        else {
          diagnostics.add({
            code: "orphan-handler",
            message: `this test has no ${noun}`,
            at: { file: test.path, start, end },
            help: isClearable
              ? "it is untouched, and --clear removes it"
              : "it has your work in it, so it stays: delete it, or name another",
          });
        }
      }
    }
  }
  return { existing, cleared };
}
