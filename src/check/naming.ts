// Operation+Req/Res naming: which types make operations, and which were meant to.
import { type Candidate, type Folder, idOf, type Pair, tagNamed } from "../model/candidate.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { isOperationName, pascalCase, words } from "../model/names.js";
import { nearest } from "../model/suggest.js";
import { layoutProblem } from "./layout.js";

type Role = "Req" | "Res";

const SUFFIX = /^(.+)(Re[qs])$/u;
const NEAR_SUFFIX = /^(.+?)_?(Request|REQ|req|Response|Resp|Rsp|RES)$/u;

export function pairOperations(
  folders: readonly Folder[],
  source: string,
  diagnostics: Diagnostics,
): Pair[] {
  return folders.flatMap((folder) => {
    const pairs = new FolderNaming(folder, diagnostics).pairs();
    // Outside a version folder, only a whole operation or a route is a mistake.
    const claim = pairs[0]?.req ?? folder.candidates.find(hasRouteTag);
    const problem = claim && layoutProblem(folder.steps, source, claim);
    if (problem) diagnostics.add(problem);
    return problem ? [] : pairs;
  });
}

class FolderNaming {
  readonly #folder: Folder;
  readonly #diagnostics: Diagnostics;
  readonly #byName: Map<string, [Candidate, ...Candidate[]]>;

  constructor(folder: Folder, diagnostics: Diagnostics) {
    this.#folder = folder;
    this.#diagnostics = diagnostics;
    const offered = folder.candidates.filter(
      (one) => one.exportName !== undefined && !isExempt(one),
    );
    this.#byName = groupBy(offered, ({ name }) => name);
  }

  pairs(): Pair[] {
    const { steps, candidates } = this.#folder;
    const pairs: Pair[] = [];
    for (const candidate of candidates.filter((one) => !isExempt(one))) {
      const [, name = "", role] = SUFFIX.exec(candidate.name) ?? [];
      if (
        hasRouteTag(candidate) &&
        (role !== "Req" || !isOperationName(name)) &&
        !this.#isAlsoReq(candidate)
      ) {
        this.#badName(candidate, "has a route tag, so its name must be PascalCase and end in Req");
      } else if (role !== "Req" && role !== "Res") {
        this.#warnOfNearMiss(candidate);
      } else {
        const partner = this.#partnerOf(candidate, name, role);
        if (!partner || role === "Res") continue;
        const version = steps.at(-1) ?? "";
        pairs.push({
          module: steps.slice(0, -1).join("/"),
          version,
          name,
          req: candidate,
          res: partner,
        });
      }
    }
    return pairs;
  }

  /** One declaration may be exported under several names, and its tags are for the Req. */
  #isAlsoReq({ name, declaration }: Candidate): boolean {
    return this.#folder.candidates.some(
      (other) =>
        other.name !== name &&
        other.name.endsWith("Req") &&
        idOf(other.declaration) === idOf(declaration),
    );
  }

  #partnerOf(candidate: Candidate, operation: string, role: Role): Candidate | undefined {
    const partner = this.#byName.get(operation + opposite(role))?.[0];
    const first = this.#byName.get(candidate.name)?.[0];
    if (candidate.exportName === undefined) {
      if (!first) this.#checkHidden(candidate, partner !== undefined);
    } else if (!partner) {
      this.#checkAlone(candidate, operation, role);
    } else if (first && first !== candidate) {
      this.#duplicate(candidate, first);
    } else if (!isOperationName(operation)) {
      if (role === "Req") this.#badName(candidate, "must be PascalCase to name an operation");
    } else if (candidate.generic) {
      this.#diagnostics.add({
        code: "bad-operation",
        message: `${candidate.name} has a route tag, so it cannot be generic`,
        at: candidate.position,
        help: "move the tags to an alias that gives the type arguments",
      });
    } else {
      return partner;
    }
    return undefined;
  }

  #checkHidden(candidate: Candidate, hasPartner: boolean): void {
    const { name, position: at } = candidate;
    if (hasPartner || hasRouteTag(candidate)) {
      this.#diagnostics.add({
        code: "not-exported",
        message: `${name} is not exported`,
        at,
        help: "add `export`",
      });
    } else if (this.#isIdle(candidate)) {
      const message = `${name} is not exported, so it is part of no operation`;
      this.#diagnostics.add({
        code: "near-miss",
        message,
        at,
        help: "add `export`, or tag it @ignore",
      });
    }
  }

  #checkAlone(candidate: Candidate, operation: string, role: Role): void {
    const wanted = operation + opposite(role);
    const { steps, candidates } = this.#folder;
    const namesake = candidates.find(({ name }) => name === wanted);
    if (steps.length < 2 || (!hasRouteTag(candidate) && !this.#isIdle(candidate))) return;
    // One that is only hidden has its own error.
    if (namesake && namesake.exportName === undefined && !isExempt(namesake)) return;
    this.#diagnostics.add({
      code: role === "Req" ? "missing-res" : "missing-req",
      message: `${candidate.name} has no ${wanted}`,
      at: candidate.position,
      help: namesake
        ? `${wanted} is generic or tagged @ignore, so it does not count`
        : this.#howToPair(wanted),
    });
  }

  #howToPair(wanted: string): string {
    const role = wanted.slice(-3);
    const isUnpaired = (name: string): boolean =>
      name.endsWith(role) && !this.#byName.has(name.slice(0, -3) + opposite(role as Role));
    const names = [...this.#byName.keys()];
    const meant =
      names.find((name) => properName(name) === wanted) ??
      nearest(wanted, names.filter(isUnpaired));
    return meant ? `rename ${meant} to ${wanted}` : `add \`export interface ${wanted} {}\``;
  }

  #warnOfNearMiss(candidate: Candidate): void {
    const proper = properName(candidate.name);
    if (
      !proper ||
      candidate.exportName === undefined ||
      this.#byName.has(proper) ||
      !this.#isIdle(candidate)
    ) {
      return;
    }
    this.#diagnostics.add({
      code: "near-miss",
      message: `${candidate.name} is not part of any operation`,
      at: candidate.position,
      help: `rename it to ${proper}, or tag it @ignore`,
    });
  }

  /** In a version folder, and of no use to any other type there. */
  #isIdle(candidate: Candidate): boolean {
    return this.#folder.steps.length >= 2 && !this.#folder.isUsed(candidate);
  }

  #badName({ name, position }: Candidate, problem: string): void {
    const stem = pascalCase(name.replace(/_?(?:Req(?:uest)?|REQ|req|Input|Params)$/, ""));
    const help = name.endsWith("Res")
      ? "move the tag to its Req"
      : `rename it to ${isOperationName(stem) ? stem : `Do${stem}`}Req`;
    this.#diagnostics.add({ code: "bad-name", message: `${name} ${problem}`, at: position, help });
  }

  #duplicate({ name, position }: Candidate, first: Candidate): void {
    this.#diagnostics.add({
      code: "duplicate-operation",
      message: `${name} is declared twice in this version`,
      at: position,
      related: first.position,
      help: "rename one of them",
    });
  }
}

function opposite(role: Role): Role {
  return role === "Req" ? "Res" : "Req";
}

/** `CreateReq` for `CreateRequest`; undefined for a name that is not near. */
function properName(name: string): string | undefined {
  const [, stem, suffix = ""] = NEAR_SUFFIX.exec(name) ?? [];
  if (!stem || words(name).at(-1) !== suffix) return undefined;
  return pascalCase(stem) + (/^req/i.test(suffix) ? "Req" : "Res");
}

function hasRouteTag({ doc }: Candidate): boolean {
  return tagNamed(doc, "path") !== undefined || tagNamed(doc, "method") !== undefined;
}

function isExempt(candidate: Candidate): boolean {
  return (
    !hasRouteTag(candidate) &&
    (candidate.generic || tagNamed(candidate.doc, "ignore") !== undefined)
  );
}
