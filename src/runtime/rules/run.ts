// Runs one field's checks.
import type { Context } from "../context.js";
import type { Dictionary } from "../wire/objects.js";
import type { Check } from "./compile.js";
import { fillMessage, quote } from "./message.js";
import { argumentsOf } from "./spec.js";
import type { Subject } from "./subject.js";

/** A field among its siblings. */
export interface Scene {
  readonly label: string;
  readonly subject: Subject;
  readonly data: Dictionary;
  sibling(index: number): Subject;
}

export interface Failure {
  readonly rule: string;
  readonly message: string;
  /** The position of the item that failed a `foreach` rule. */
  readonly item: number | undefined;
}

/** No more than this many are reported, so that a reply stays small whatever was sent. */
export const MAX_FAILURES = 100;

/** Runs the built-in rules, and passes over custom ones. */
export function runBuiltIn(checks: readonly Check[], scene: Scene): Failure[] {
  const failures: Failure[] = [];
  for (const check of checks) {
    if (!("test" in check.run)) continue;
    const others = check.others.map((index) => scene.sibling(index));
    let index = 0;
    for (const subject of subjectsOf(check, scene)) {
      if (!check.run.test(subject, others)) {
        failures.push(failure(check, check.message, scene, subject, index));
        if (check.bail || failures.length >= MAX_FAILURES) return failures;
      }
      index++;
    }
  }
  return failures;
}

/** Runs built-in and custom rules in their order, one at a time. */
export async function runAll(
  checks: readonly Check[],
  scene: Scene,
  ctx: Context,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const check of checks) {
    const found =
      "test" in check.run ? runBuiltIn([check], scene) : await runCustom(check, scene, ctx);
    failures.push(...found);
    if (check.bail && found.length > 0) break;
  }
  return failures;
}

async function runCustom(check: Check, scene: Scene, ctx: Context): Promise<Failure[]> {
  if (!("custom" in check.run)) return [];
  const input = { args: argumentsOf(check.spec), field: scene.label, data: scene.data, ctx };
  const failures: Failure[] = [];
  let index = -1;
  for (const subject of subjectsOf(check, scene)) {
    index++;
    const verdict = await check.run.custom({ ...input, value: subject.value });
    if (verdict === true) continue;
    const message = check.spec.message || verdict || check.message;
    failures.push(failure(check, message, scene, subject, index));
    if (check.bail || failures.length >= MAX_FAILURES) break;
  }
  return failures;
}

function subjectsOf(check: Check, { subject }: Scene): Iterable<Subject> {
  if (subject.blank && !check.runsOnBlank) return [];
  return check.foreach ? subject.items() : [subject];
}

/** Each of a list's failures may quote the same other field, whose keys take time to list. */
const quotes = new WeakMap<Subject, string>();

function quoteOf(subject: Subject): string {
  const text = quotes.get(subject) ?? quote(subject.given);
  quotes.set(subject, text);
  return text;
}

function failure(
  check: Check,
  template: string,
  scene: Scene,
  subject: Subject,
  index: number,
): Failure {
  const [other] = check.others;
  const message = fillMessage(template, {
    ...check.placeholders,
    ...(other !== undefined && { value1: quoteOf(scene.sibling(other)) }),
    field: scene.label,
    attribute: scene.label,
    value: quote(subject.given),
  });
  const isItem = check.foreach && Array.isArray(scene.subject.value);
  return { rule: check.spec.name, message, item: isItem ? index : undefined };
}
