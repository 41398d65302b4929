// A commit's sources, in a folder of their own. Neither the work tree nor the index is touched.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Refusal } from "../model/diagnostic.js";
import { Borrower } from "./borrowed.js";

export interface Checkout {
  /** The project's root, in the copy. */
  readonly root: string;
  remove(): void;
}

const SOURCES = /\.(?:[cm]?ts|tsx|json|ya?ml|proto)$/;
const [LINK, SUBMODULE] = ["120000", "160000"];

/** `kept` are folders that may be out of git, and are then taken as they are now. */
export function checkOut(ref: string, root: string, kept: readonly string[]): Checkout {
  const git = (
    args: readonly string[],
    more: { input?: string; index?: string; cwd?: string } = {},
  ): string | undefined => {
    const { index, cwd = root, input } = more;
    const env = { ...process.env, ...(index && { GIT_INDEX_FILE: index }) };
    const settings = ["core.sparseCheckout", "core.splitIndex", "core.fsmonitor"].flatMap((key) => [
      "-c",
      `${key}=false`,
    ]);
    const { status, stdout } = spawnSync("git", [...settings, ...args], {
      cwd,
      env,
      input,
      encoding: "utf8",
      maxBuffer: Infinity,
    });
    return status === 0 ? stdout : undefined;
  };
  const refuse = (message: string, help: string): never => {
    throw new Refusal({ code: "bad-baseline", message, help });
  };
  const top = realpathSync(
    git(["rev-parse", "--show-toplevel"])?.replace(/\n$/, "") ??
      refuse(
        `there is no folder ${ref}, and git finds no repository here`,
        "name a folder that has the earlier project, or install git",
      ),
  );
  const tree =
    git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{tree}`])?.trim() ??
    refuse(
      `${ref} is no folder, and no branch, tag or commit`,
      "in CI, fetch it first: a shallow clone has one commit",
    );

  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "gfgen-")));
  const remove = (): void => rmSync(scratch, { recursive: true, force: true });
  const [copy, index] = [join(scratch, "tree"), join(scratch, "index")];

  try {
    const entries = (git(["ls-tree", "-r", "-z", "--full-tree", tree]) ?? "")
      .split("\0")
      .map((line) => ({
        mode: line.slice(0, LINK.length),
        path: line.slice(line.indexOf("\t") + 1),
      }));
    const input = entries
      .filter(({ mode, path }) => mode === LINK || (mode !== SUBMODULE && SOURCES.test(path)))
      .map(({ path }) => `${path}\0`)
      .join("");
    const isRead = git(["read-tree", tree], { index, cwd: top }) !== undefined;
    if (
      !isRead ||
      git(["checkout-index", "-z", "--stdin", `--prefix=${copy}/`], { index, input, cwd: top }) ===
        undefined
    ) {
      refuse(`git could not give the files of ${ref}`, "check that `git show` works on it");
    }

    const borrower = new Borrower(top, copy);
    mkdirSync(borrower.inCopy(root), { recursive: true });
    for (const folder of kept) borrower.folder(folder);
    for (const { mode, path } of entries) if (mode === SUBMODULE) borrower.folder(join(top, path));
    borrower.packagesFor(root);
    return { root: borrower.inCopy(root), remove };
  } catch (error) {
    remove();
    throw error;
  }
}
