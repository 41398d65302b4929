import type { Context } from "../context.js";
import { ApiError, Code, type ErrorDetail } from "../errors.js";
import type { Check } from "../rules/compile.js";
import { quote } from "../rules/message.js";
import { type Failure, MAX_FAILURES, runAll, runBuiltIn, type Scene } from "../rules/run.js";
import { spellPath } from "../wire/objects.js";
import type { Budget } from "./budget.js";
import { memoryOfList } from "./memory.js";

type Path = readonly (string | number)[];
type Deferred = (ctx: Context) => Promise<readonly Failure[]>;

/** Each one that waits holds on to its object, and may be a query to a database. */
const MAX_DEFERRED = 50_000;

/**
 * A request's failures in order, with a place kept for those that custom rules have yet to find.
 */
export class Report {
  readonly #entries: { readonly path: Path; readonly found: readonly Failure[] | Deferred }[] = [];
  #count = 0;
  #deferred = 0;
  readonly #budget: Budget | undefined;

  constructor(budget?: Budget) {
    this.#budget = budget;
  }

  /** How many failures are known so far. */
  get count(): number {
    return this.#count;
  }

  get full(): boolean {
    return this.#count >= MAX_FAILURES;
  }

  /** True if nothing has failed and nothing is left to run. */
  get clean(): boolean {
    return this.#entries.length === 0;
  }

  add(path: Path, found: readonly Failure[] | Deferred): void {
    if (typeof found === "function") {
      if (++this.#deferred > MAX_DEFERRED) {
        const message = `The request has more than ${MAX_DEFERRED} values for custom rules to check`;
        throw new ApiError(Code.InvalidRequest, message, { status: 413 });
      }
    } else {
      if (found.length === 0) return;
      this.#count += found.length;
    }
    this.#budget?.spend(memoryOfList(path.length));
    this.#entries.push({ path: [...path], found });
  }

  /** Runs a field's checks: at once, unless a custom rule is among them and may run. */
  run(path: Path, checks: readonly Check[], scene: Scene, withCustom: boolean): void {
    const waits = withCustom && checks.some((check) => "custom" in check.run);
    this.add(path, waits ? (ctx) => runAll(checks, scene, ctx) : runBuiltIn(checks, scene));
  }

  /** The failures known without running any custom rule. */
  known(): ErrorDetail[] {
    return this.#entries.flatMap(({ path, found }) =>
      typeof found === "function" ? [] : detailsOf(path, found),
    );
  }

  /** Runs the custom rules that wait, and rejects if anything failed. */
  async refuseIfFailed(ctx: Context): Promise<void> {
    const details: ErrorDetail[] = [];
    for (const { path, found } of this.#entries) {
      details.push(...detailsOf(path, typeof found === "function" ? await found(ctx) : found));
      if (details.length >= MAX_FAILURES) break;
    }
    if (!details[0]) return;
    throw new ApiError(Code.ValidationFailed, details[0].message, {
      details: details.slice(0, MAX_FAILURES),
    });
  }
}

function detailsOf(path: Path, failures: readonly Failure[]): ErrorDetail[] {
  // A record's key is the caller's text, and may be repeated in every detail.
  const steps = path.map((step) => (typeof step === "string" ? quote(step) : step));
  return failures.map(({ rule, message, item }) => ({
    path: spellPath(item === undefined ? steps : [...steps, item]),
    rule,
    message,
  }));
}
