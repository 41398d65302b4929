// Turns a table's schemas into a graph of nodes, with references followed and unions flattened.
import type {
  AliasRules,
  FieldOptions,
  FieldSchema,
  Hole,
  Literal,
  Scalar,
  Schema,
  Types,
} from "./table.js";

/** What a node may have, whatever its kind. A union has a mark if one of its members has. */
export interface Marks {
  /** Of each alias that the type is written through, the innermost first. Empty for a union. */
  readonly rules?: readonly AliasRules[];
  /** The program's value is an object whose `toJSON` gives a value of this type. */
  readonly serialized?: true;
}

export interface EnumNode extends Marks {
  readonly kind: "enum";
  readonly values: ReadonlySet<unknown>;
  readonly byText: ReadonlyMap<string, Literal>;
}

export interface TemplateNode extends Marks {
  readonly kind: "template";
  readonly texts: readonly string[];
  readonly holes: readonly Hole[];
}

/** A tuple, or with no `items` an array. */
export interface ListNode extends Marks {
  readonly kind: "list";
  readonly min: number;
  items: readonly Node[];
  rest: Node | undefined;
}

/** An object, or with no `fields` a record. */
export interface ObjectNode extends Marks {
  readonly kind: "object";
  readonly keys: ReadonlySet<string>;
  readonly names: ReadonlySet<string>;
  /** What a key of `rest` must look like, where that is not any string. */
  readonly restKeys: Node | undefined;
  fields: readonly FieldNode[];
  rest: Node | undefined;
}

export interface FieldNode {
  readonly key: string;
  readonly name: string;
  readonly node: Node;
  readonly optional: boolean;
  readonly options: FieldOptions;
}

export interface UnionNode extends Marks {
  readonly kind: "union";
  readonly members: readonly SingleNode[];
}

export type LeafNode = (Marks & { readonly kind: Scalar }) | EnumNode | TemplateNode;
export type SingleNode = LeafNode | ListNode | ObjectNode;
export type Node = SingleNode | UnionNode;

export function membersOf(node: Node): readonly SingleNode[] {
  return node.kind === "union" ? node.members : [node];
}

export function unionOf(nodes: readonly Node[]): UnionNode {
  const union: UnionNode = { kind: "union", members: [...new Set(nodes.flatMap(membersOf))] };
  if (nodes.some((node) => node.rules)) Object.assign(union, { rules: [] });
  if (nodes.some((node) => node.serialized)) Object.assign(union, { serialized: true });
  return union;
}

export function hasKind(node: Node, kind: SingleNode["kind"]): boolean {
  return node.kind === "union" ? node.members.some((one) => one.kind === kind) : node.kind === kind;
}

export function isNullable(node: Node): boolean {
  return hasKind(node, "null") || hasKind(node, "unknown");
}

export function itemAt(list: ListNode, index: number): Node | undefined {
  return list.items[index] ?? list.rest;
}

/** Links schemas that share `types`, each named type once. */
export class Linker {
  private readonly types: Types;
  private readonly named = new Map<string, Node>();
  private readonly marked = new Map<Schema, Node>();
  // Contents are linked after their container exists, which is what lets a type hold itself.
  private readonly unfilled: (() => void)[] = [];

  constructor(types: Types = {}) {
    this.types = types;
  }

  link(schema: Schema): Node {
    const node = this.start(schema);
    for (let fill = this.unfilled.pop(); fill; fill = this.unfilled.pop()) fill();
    return node;
  }

  private start(schema: Schema): Node {
    if (typeof schema === "string") return { kind: schema };
    if ("ref" in schema) return this.follow(schema.ref);
    if ("union" in schema) return unionOf(schema.union.map((member) => this.start(member)));
    if ("template" in schema) {
      return { kind: "template", texts: schema.template, holes: schema.holes };
    }
    if ("enum" in schema) {
      const byText = new Map(schema.enum.map((value) => [String(value), value]));
      return { kind: "enum", values: new Set(schema.enum), byText };
    }
    if ("array" in schema) return this.list([], 0, schema.array);
    if ("tuple" in schema) {
      return this.list(schema.tuple, schema.min ?? schema.tuple.length, schema.rest);
    }
    if ("fields" in schema) {
      return this.object(schema.fields, schema.rest, schema.keys && this.start(schema.keys));
    }
    const node = this.marked.get(schema) ?? this.mark(schema, {});
    this.marked.set(schema, node);
    return node;
  }

  /** Makes new nodes, since other places may use the same named type without the marks. */
  private mark(schema: Schema, marks: Marks): Node {
    if (typeof schema !== "string") {
      if ("ref" in schema) return this.mark(this.schemaNamed(schema.ref), marks);
      if ("union" in schema) return unionOf(schema.union.map((one) => this.mark(one, marks)));
      if ("of" in schema) {
        return this.mark(schema.of, { ...marks, rules: [schema, ...(marks.rules ?? [])] });
      }
      if ("serialized" in schema) {
        return this.mark(schema.serialized, { ...marks, serialized: true });
      }
    }
    return Object.assign(this.start(schema), marks);
  }

  private schemaNamed(name: string): Schema {
    const schema = this.types[name];
    if (schema === undefined) throw new Error(`The generated table has no type "${name}"`);
    return schema;
  }

  private follow(name: string): Node {
    const node = this.named.get(name) ?? this.start(this.schemaNamed(name));
    this.named.set(name, node);
    return node;
  }

  private list(items: readonly Schema[], min: number, rest: Schema | undefined): ListNode {
    const node: ListNode = { kind: "list", min, items: [], rest: undefined };
    this.unfilled.push(() => {
      const optional = (item: Schema): Schema => ({ union: [item, "undefined"] });
      node.items = items.map((item, index) => this.start(index < min ? item : optional(item)));
      node.rest = rest && this.start(rest);
    });
    return node;
  }

  private object(
    fields: readonly FieldSchema[],
    rest: Schema | undefined,
    restKeys: Node | undefined,
  ): ObjectNode {
    const keys = new Set(fields.map(([key]) => key));
    const names = new Set(fields.map(([key, , options]) => options?.name ?? key));
    const node: ObjectNode = {
      kind: "object",
      keys,
      names,
      restKeys,
      fields: [],
      rest: undefined,
    };
    this.unfilled.push(() => {
      node.fields = fields.map((field) => this.field(field));
      node.rest = rest && this.start(rest);
    });
    return node;
  }

  private field([key, schema, options = {}]: FieldSchema): FieldNode {
    const node = this.start(schema);
    const optional = options.optional ?? hasKind(node, "undefined");
    return { key, name: options.name ?? key, node, optional, options };
  }
}
