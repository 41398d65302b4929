// Puts the rules of type aliases back on the types that the checker has computed.
import type { ts } from "ts-morph";
import { type AliasNotes, type Shape, unionOf } from "../../../model/shape.js";
import type { RuledAliases } from "./ruled-aliases.js";
import type { Trace, Tracer } from "./tracer.js";

interface Reader {
  shapeOf(type: ts.Type): Shape;
  /** A reference to a new type, which is the shape with these rules. */
  withNotes(shape: Shape, alias: AliasNotes): Shape;
}

export class AliasShapes {
  readonly #checker: ts.TypeChecker;
  readonly #tracer: Tracer;
  readonly #ruled: RuledAliases;
  readonly #reader: Reader;

  constructor(checker: ts.TypeChecker, tracer: Tracer, ruled: RuledAliases, reader: Reader) {
    this.#checker = checker;
    this.#tracer = tracer;
    this.#ruled = ruled;
    this.#reader = reader;
  }

  /** Gives a type the rules of the aliases that it was written through. */
  around(type: ts.Type, trace: Trace, read: (inner: Trace) => Shape): Shape {
    if (trace.length === 0) return read(trace);
    const tracer = this.#tracer;
    const covering = trace.filter((one) => tracer.covers(one, type));
    const shape = read(tracer.ifRelevant(covering.map((one) => ({ ...one, aliases: [] }))));
    const aliases = [...new Set(covering.flatMap((one) => one.aliases))];
    if (!aliases.some((alias) => this.#ruled.notesOf(alias))) return shape;
    if (covering.some((one) => tracer.kindOf(one) !== "other")) {
      return this.#through(aliases, shape);
    }

    // The checker makes one `string` of `Email | Phone | "none"`, whose members differ in their rules.
    const absorbed = trace.filter(
      (one) =>
        !covering.includes(one) && this.#checker.isTypeAssignableTo(tracer.typeOf(one), type),
    );
    const members = new Map(covering.map((one) => [one.aliases, shape]));
    return unionOf([
      ...[...members].map(([own, member]) => this.#through(own, member)),
      ...absorbed.map((one) =>
        this.#through(one.aliases, this.#reader.shapeOf(tracer.typeOf(one))),
      ),
    ]);
  }

  /** A named type has its own rules already, and those of the aliases inside it. */
  aroundNamed(type: ts.Type, trace: Trace, named: Shape, declarations: readonly ts.Node[]): Shape {
    const isOwn = (alias: ts.Node): boolean => declarations.includes(alias);
    const aliases = trace.find((one) => one.aliases.some(isOwn))?.aliases;
    return aliases
      ? this.#through(aliases.slice(0, aliases.findIndex(isOwn)), named)
      : this.around(type, trace, () => named);
  }

  #through(aliases: readonly ts.Node[], shape: Shape): Shape {
    return aliases.reduceRight((inner, node) => {
      const alias = this.#ruled.notesOf(node);
      return alias ? this.#reader.withNotes(inner, alias) : inner;
    }, shape);
  }
}
