// Reads types that are written out, from the syntax tree alone. It never guesses: whatever it
// is not sure of, it leaves to the checker.
import type * as ast from "oxc-parser";
import type { DeclarationKey } from "../../model/candidate.js";
import { type Position, Refusal } from "../../model/diagnostic.js";
import {
  ANY_OBJECT,
  arrayOf,
  type Field,
  type IndexSignature,
  type NamedType,
  NEVER,
  objectOf,
  type ObjectShape,
  type Shape,
  unionOf,
  withoutUndefined,
} from "../../model/shape.js";
import type { Literal } from "../../runtime/wire/table.js";
import { descriptionOf, fieldNotesOf, inheritNotes } from "../field-notes.js";
import { isAugmented } from "./augmentations.js";
import { docOf, type ReadContext } from "./context.js";
import { docIn } from "./jsdoc.js";
import { enumMembers, keyOf, literalValue } from "./literals.js";
import type { Binding } from "./module-graph.js";
import {
  type Declaration,
  dottedName,
  isGeneric,
  type ModuleScope,
  spanIn,
} from "./module-scope.js";
import { aliasNotesOf } from "./type-notes.js";
import {
  builtInClass,
  EVENT_SOURCE,
  FUNCTION,
  hasStandIn,
  MAX_NESTING,
  SYMBOL,
  tooDeep,
  TRAVELLERS,
} from "./unsupported.js";

/** Gives a reference to a declaration, which will be read in its turn. */
export type Refer = (declaration: DeclarationKey) => Shape;

const KEYWORDS: Partial<Record<ast.TSType["type"], Shape>> = {
  TSStringKeyword: { kind: "string" },
  TSNumberKeyword: { kind: "number" },
  TSBooleanKeyword: { kind: "boolean" },
  TSBigIntKeyword: { kind: "bigint" },
  TSNullKeyword: { kind: "null" },
  TSUndefinedKeyword: { kind: "undefined" },
  TSVoidKeyword: { kind: "undefined" },
  TSUnknownKeyword: { kind: "unknown" },
  TSAnyKeyword: { kind: "unknown" },
  TSObjectKeyword: ANY_OBJECT,
  TSNeverKeyword: NEVER,
  TSSymbolKeyword: SYMBOL,
  TSFunctionType: FUNCTION,
  TSConstructorType: FUNCTION,
};

const CONTAINERS: readonly ast.TSType["type"][] = ["TSArrayType", "TSTupleType", "TSTypeLiteral"];

const NEEDS_CHECKER = new Error("This type must be computed");

function needsChecker(): never {
  throw NEEDS_CHECKER;
}

export class SyntaxReader {
  readonly #context: ReadContext;
  readonly #refer: Refer;
  /** Undefined while a declaration is being read, and for one that needs the checker. */
  readonly #read = new Map<Declaration, NamedType | undefined>();
  readonly #referred = new Map<Shape, Declaration>();
  #depth = 0;

  constructor(context: ReadContext, refer: Refer) {
    this.#context = context;
    this.#refer = refer;
  }

  /** Undefined if the type must be computed. */
  read({ file, name }: DeclarationKey): NamedType | undefined {
    const scope = this.#context.graph.scope(file);
    const declaration = scope?.declarations.get(name);
    if (!scope || !declaration) return undefined;
    if (!this.#read.has(declaration)) {
      this.#read.set(declaration, undefined);
      try {
        this.#read.set(declaration, this.#declaration(declaration, scope));
      } catch (error) {
        if (error !== NEEDS_CHECKER) throw error;
      }
    }
    return this.#read.get(declaration);
  }

  #declaration(declaration: Declaration, scope: ModuleScope): NamedType {
    const { nodes, name, position } = declaration;
    const [node, merged] = nodes;
    if (merged || isGeneric(declaration) || isAugmented(declaration, this.#context)) needsChecker();
    const doc = docOf(declaration, this.#context);
    const alias = aliasNotesOf(doc, node.type === "TSTypeAliasDeclaration", this.#context);
    const about = { name, position, description: descriptionOf(doc) };

    if (node.type === "TSTypeAliasDeclaration") {
      return {
        shape: this.#type(node.typeAnnotation, scope),
        ...about,
        alias,
        foreignTags: doc?.foreignTags,
      };
    }
    if (node.type === "TSInterfaceDeclaration") {
      return { shape: this.#interface(node, scope), ...about };
    }
    const members = (node.type === "TSEnumDeclaration" && enumMembers(node)) || needsChecker();
    return { ...about, members, shape: unionOf([...members.values()].map(literal)) };
  }

  #type(node: ast.TSType, scope: ModuleScope): Shape {
    const nests =
      node.type === "TSTypeReference"
        ? Boolean(node.typeArguments)
        : CONTAINERS.includes(node.type);
    return nests
      ? this.#deeper(spanIn(scope.file, node), () => this.#shape(node, scope))
      : this.#shape(node, scope);
  }

  #deeper<Result>({ file, start }: Position, read: () => Result): Result {
    if (this.#depth >= MAX_NESTING) throw new Refusal(tooDeep({ file, start, end: start + 1 }));
    this.#depth++;
    try {
      return read();
    } finally {
      this.#depth--;
    }
  }

  #shape(node: ast.TSType, scope: ModuleScope): Shape {
    switch (node.type) {
      case "TSTypeReference":
        return this.#reference(node.typeName, node.typeArguments?.params ?? [], scope);
      case "TSLiteralType":
        return literal(literalValue(node.literal) ?? needsChecker());
      case "TSArrayType":
        return arrayOf(this.#type(node.elementType, scope), false);
      case "TSTupleType":
        return this.#tuple(node, scope);
      case "TSTypeLiteral":
        return this.#members(node, node.members, scope);
      case "TSUnionType":
        return unionOf(node.types.map((member) => this.#type(member, scope)));
      case "TSIntersectionType":
        return this.#join(node.types.map((member) => this.#type(member, scope)));
      case "TSTypeOperator": {
        const operand = node.operator === "readonly" && this.#type(node.typeAnnotation, scope);
        return operand && operand.kind === "list" ? { ...operand, readonly: true } : needsChecker();
      }
      default:
        return KEYWORDS[node.type] ?? needsChecker();
    }
  }

  #reference(nameNode: ast.Node, args: readonly ast.TSType[], scope: ModuleScope): Shape {
    const [first = "", ...further] = dottedName(nameNode);
    const isOwn =
      scope.declarations.has(first) || scope.imports.has(first) || scope.opaque.has(first);
    if (!isOwn) return further.length === 0 ? this.#global(first, args, scope) : needsChecker();

    const { graph } = this.#context;
    let binding: Binding | undefined = graph.local(scope, first);
    while (binding?.kind === "module") {
      binding = graph.exported(binding.scope, further.shift() ?? "");
    }
    if (!binding || args.length > 0) needsChecker();
    if (further.length > 0) {
      return literal(this.read(binding)?.members?.get(further.join(".")) ?? needsChecker());
    }
    if (isGeneric(binding)) needsChecker();

    const reference = this.#refer(binding);
    this.#referred.set(reference, binding);
    return reference;
  }

  #global(name: string, args: readonly ast.TSType[], scope: ModuleScope): Shape {
    const [first, second] = args;
    const traveller = TRAVELLERS.get(name);
    if (traveller) return traveller;
    if (name === EVENT_SOURCE && first) return { kind: "events", item: this.#type(first, scope) };
    if (hasStandIn(name)) return builtInClass(name);
    if ((name === "Array" || name === "ReadonlyArray") && first) {
      return arrayOf(this.#type(first, scope), name === "ReadonlyArray");
    }
    return name === "Record" && first && second
      ? objectOf([], this.#index(first, second, scope))
      : needsChecker();
  }

  #index(key: ast.TSType, value: ast.TSType, scope: ModuleScope): IndexSignature {
    const keys = KEYWORDS[key.type];
    if (keys?.kind !== "string" && keys?.kind !== "number") needsChecker();
    return { keys, shape: this.#type(value, scope) };
  }

  #tuple(node: ast.TSTupleType, scope: ModuleScope): Shape {
    const items: Shape[] = [];
    let min = 0;
    let rest: Shape | undefined;
    for (const element of node.elementTypes) {
      if (rest) needsChecker();
      const { type, optional, spread } = tupleElement(element);
      const shape = this.#type(type, scope);
      if (spread) {
        rest = (shape.kind === "list" && shape.items.length === 0 && shape.rest) || needsChecker();
      } else items.push(optional ? withoutUndefined(shape) : shape);
      if (!spread && !optional) min++;
    }
    return { kind: "list", items, min, rest, readonly: false };
  }

  /** Inherited fields come first. */
  #interface(node: ast.TSInterfaceDeclaration, scope: ModuleScope): ObjectShape {
    const own = this.#members(node.body, node.body.body, scope);
    if (node.extends.length === 0) return own;
    const bases = this.#join(
      node.extends.map((base) =>
        this.#reference(base.expression, base.typeArguments?.params ?? [], scope),
      ),
    );
    const fields = new Map(bases.fields.map((field) => [field.key, field]));
    for (const field of own.fields) {
      const base = fields.get(field.key);
      fields.set(
        field.key,
        base ? { ...field, notes: inheritNotes(field.notes, base.notes) } : field,
      );
    }
    if (own.rest && bases.rest) needsChecker();
    return objectOf([...fields.values()], own.rest ?? bases.rest);
  }

  /** Joins objects that have nothing in common. Where they overlap, the result must be computed. */
  #join(shapes: readonly Shape[]): ObjectShape {
    const objects = shapes.map((shape) => this.#objectBehind(shape));
    // Two of them may inherit the same field from one base.
    const fields = [...new Set(objects.flatMap((object) => object.fields))];
    const rests = objects.flatMap((object) => object.rest ?? []);
    if (rests.length > 1 || new Set(fields.map(({ key }) => key)).size < fields.length) {
      needsChecker();
    }
    return objectOf(fields, rests[0]);
  }

  #objectBehind(shape: Shape, followed = new Set<Declaration>()): ObjectShape {
    const declaration = this.#referred.get(shape);
    // `object` is read as a record, but adds nothing to an intersection.
    if (!declaration) {
      return shape.kind === "object" && shape !== ANY_OBJECT ? shape : needsChecker();
    }
    if (followed.has(declaration)) needsChecker();
    return this.#objectBehind(
      this.#deeper(declaration.position, () => this.read(declaration))?.shape ?? needsChecker(),
      followed.add(declaration),
    );
  }

  #members(body: ast.Span, members: readonly ast.TSSignature[], scope: ModuleScope): ObjectShape {
    const fields: Field[] = [];
    let rest: IndexSignature | undefined;
    let previousEnd = body.start + 1;
    for (const member of members) {
      if (member.type === "TSPropertySignature") {
        fields.push(this.#field(member, previousEnd, scope));
      } else {
        const key = member.type === "TSIndexSignature" && !rest && member.parameters[0];
        if (!key) needsChecker();
        rest = this.#index(
          key.typeAnnotation.typeAnnotation,
          member.typeAnnotation.typeAnnotation,
          scope,
        );
      }
      previousEnd = member.end;
    }
    return objectOf(fields, rest);
  }

  #field(node: ast.TSPropertySignature, gapStart: number, scope: ModuleScope): Field {
    const { file, text } = scope;
    const { diagnostics, customRules } = this.#context;
    const shape = this.#type(node.typeAnnotation?.typeAnnotation ?? needsChecker(), scope);
    const doc = docIn({ file, text, start: gapStart, end: node.start }, diagnostics);
    const key = keyOf(node.key, node.computed);
    if (key === undefined || key === "toJSON") needsChecker();
    return {
      key,
      shape: node.optional ? withoutUndefined(shape) : shape,
      optional: node.optional,
      notes: doc && fieldNotesOf(doc, customRules, diagnostics),
      position: spanIn(file, node.key),
    };
  }
}

function literal(value: Literal): Shape {
  return { kind: "literal", value };
}

function tupleElement(node: ast.TSTupleElement): {
  type: ast.TSType;
  optional: boolean;
  spread: boolean;
} {
  if (node.type === "TSRestType") return { ...tupleElement(node.typeAnnotation), spread: true };
  if (node.type === "TSOptionalType") {
    return { type: node.typeAnnotation, optional: true, spread: false };
  }
  if (node.type === "TSNamedTupleMember") {
    return { ...tupleElement(node.elementType), optional: node.optional };
  }
  return { type: node, optional: false, spread: false };
}
