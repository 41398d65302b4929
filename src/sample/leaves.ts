// Values of a type that has nothing inside it, the best first.
import { boundsOf } from "../model/rule-bounds.js";
import type { Shape } from "../model/shape.js";
import { readTime } from "../runtime/wire/time.js";
import type { Random } from "./random.js";
import { LONGEST, textsFor, type Wish } from "./texts.js";

/** Stands for a `File`, a `Blob` or a stream of bytes, until one is needed. */
export class Content extends File {
  readonly kind: "file" | "blob" | "stream";
  readonly content: string;

  constructor(kind: Content["kind"], content: string, name = "sample.txt") {
    super([content], name, { type: "text/plain" });
    this.kind = kind;
    this.content = content;
  }
}

export function leavesOf(shape: Shape, wish: Wish, random: Random): unknown[] {
  const numbers = (form: RegExp): string[] =>
    textsFor("number", wish, random).filter((text) => form.test(text));
  switch (shape.kind) {
    case "literal":
      return [shape.value];
    case "null":
      return [null];
    case "undefined":
      return [undefined];
    case "boolean":
      return random.rotated([true, false]);
    case "number":
      return numbers(/^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/).map(Number);
    case "bigint":
      return numbers(/^-?\d+$/).map(BigInt);
    case "date":
      return textsFor("date", wish, random).flatMap((text) =>
        text.includes("-") ? (readTime(text) ?? []) : [],
      );
    case "template":
      return textsFor("string", { ...wish, rules: [] }, random).map((word) =>
        shape.texts
          .map(
            (text, at) =>
              text +
              (shape.holes[at] ? (shape.holes[at] === "string" ? word : String(word.length)) : ""),
          )
          .join(""),
      );
    case "bytes":
      return [new TextEncoder().encode(contentFor(wish))];
    case "file":
    case "blob":
    case "stream":
      return [new Content(shape.kind, contentFor(wish))];
    default:
      return textsFor("string", wish, random);
  }
}

export function fileNamed(name: string, rules: Wish["rules"]): Content {
  return new Content("file", contentFor({ rules }), name);
}

function contentFor({ rules }: Pick<Wish, "rules">): string {
  const { min, max } = boundsOf(rules).length;
  return "sample".padEnd(Math.min(Number(min), LONGEST), ".").slice(0, Number(max));
}

/** Values that some rule is likely to refuse. Each is of the shape's type. */
export function oddLeavesOf(shape: Shape, { rules }: Pick<Wish, "rules">): unknown[] {
  const { length, number } = boundsOf(rules);
  const outside = [
    Math.ceil(Number(number.min)) - 1,
    Math.floor(Number(number.max)) + 1,
    0,
    1,
    987_654,
  ].filter(Number.isSafeInteger);
  const tooLong = length.max < 200 ? ["x".repeat(Number(length.max) + 1)] : [];
  if (shape.kind === "string") {
    return [
      "?",
      ...tooLong,
      "",
      ...rules.flatMap(({ name, pattern }) => (name === "not-in" ? pattern.split(",") : [])),
    ];
  }
  if (shape.kind === "number") return [...outside, 1.5];
  if (shape.kind === "bigint") return outside.map(BigInt);
  if (shape.kind === "date") return [new Date(0), new Date("2100-01-01T00:00:00Z")];
  if (shape.kind === "literal") return [shape.value];
  return shape.kind === "list" && shape.min === 0 ? [[]] : [];
}
