// Fits a query to the forms in which SQLite's columns hold their times. See sqlite-times.ts.
import type * as K from "kysely";
import type { TranslatedQuery } from "./connection.js";
import { kysely } from "./kysely.js";
import {
  comparesAsStored,
  isText,
  SORT_KEY_FUNCTION,
  sortsAsStored,
  timeInForm,
  usualFormOf,
} from "./sqlite-times.js";
import type { TableColumn } from "./table.js";
import { isTimeType, readTime } from "./times.js";
import type { Conversions, Expected } from "./typing.js";
import { originalOf, type Storage, toStored } from "./values.js";

type Node = K.OperationNode;

const { AndNode, BinaryOperationNode, OperatorNode, TupleNode, ValueListNode, ValueNode } = kysely;
const DAY = 86_400_000;

/** The forms are known only once there is a connection, so a query that needs them is compiled again. */
export function compileForSqlite(
  compile: (conversions: Conversions) => TranslatedQuery,
  storage: Storage,
): TranslatedQuery {
  const needed = new Set<TableColumn>();
  const usual = compile(new TimeConversions(storage, (column) => (needed.add(column), new Set())));
  if (needed.size === 0) return usual;
  return {
    ...usual,
    fitTo(link) {
      const willWrite = usual.query.kind !== "SelectQueryNode";
      const forms = new Map(
        [...needed].map((column) => [column, link.timeFormsOf?.(column, willWrite)]),
      );
      const isUsual =
        new Set([...needed].map(usualFormOf)).size === 1 &&
        [...forms].every(([column, own = []]) =>
          [...own].every((form) => form === usualFormOf(column)),
        );
      return isUsual
        ? usual
        : compile(new TimeConversions(storage, (column) => forms.get(column) ?? new Set()));
    },
  };
}

class TimeConversions implements Conversions {
  readonly #storage: Storage;
  readonly #formsOf: (column: TableColumn) => Set<string>;

  constructor(storage: Storage, formsOf: (column: TableColumn) => Set<string>) {
    this.#storage = storage;
    this.#formsOf = formsOf;
  }

  toStored(value: unknown, column: TableColumn): unknown {
    const storage = this.#storage;
    const usual = toStored(value, column, storage);
    if (!(value instanceof Date) || !isTimeType(column.type)) return usual;
    if (originalOf(value, column, storage) !== undefined) return usual;
    const forms = this.#formsOf(column);
    const [form = usualFormOf(column), another] = forms;
    const date = column.type === "date" ? readTime(usual, "date", storage.zone) : value;
    const stored = date && !another ? timeInForm(date, form, column.type, storage.zone) : undefined;
    if (stored !== undefined) return stored;
    // The column, or the comparison, is about to have this form too.
    if (forms.size > 0) forms.add(usualFormOf(column));
    return usual;
  }

  comparison(node: K.BinaryOperationNode, left: Expected, right: TableColumn | undefined): Node {
    const { leftOperand, rightOperand } = node;
    const { operator } = node.operator as K.OperatorNode;
    const isList = operator.endsWith("in") || Array.isArray(left);
    const isOpaque = isList && !ValueListNode.is(rightOperand) && !TupleNode.is(rightOperand);
    if (isOpaque || (ValueNode.is(rightOperand) && rightOperand.value === null)) return node;

    const needsKey = (column: TableColumn | undefined): boolean => {
      if (!column || !isTimeType(column.type)) return false;
      const forms = new Set(this.#formsOf(column));
      // SQLite's own functions, such as `datetime('now')`, give the usual form.
      if (kysely.RawNode.is(rightOperand) || kysely.FunctionNode.is(rightOperand)) {
        forms.add(usualFormOf(column));
      }
      if (right && isTimeType(right.type)) for (const form of this.#formsOf(right)) forms.add(form);
      return !comparesAsStored(forms);
    };
    const keyed = [left].flat().map((column) => (needsKey(column) ? column : undefined));
    if (!keyed.some(Boolean)) return node;
    const exact = BinaryOperationNode.create(
      withKeys(leftOperand, keyed),
      node.operator,
      withKeys(rightOperand, right ? [right] : keyed),
    );
    const isAllText = keyed.length === 1 && keyed[0] && [...this.#formsOf(keyed[0])].every(isText);
    const bounds = isAllText ? dayBounds(node, operator) : [];
    return kysely.ParensNode.create(
      bounds.reduce<Node>((all, bound) => AndNode.create(all, bound), exact),
    );
  }

  sortKey(node: Node, column: TableColumn): Node {
    return isTimeType(column.type) && !sortsAsStored(this.#formsOf(column))
      ? withKeys(node, [column])
      : node;
  }
}

/** One side of a comparison, as sort keys. `columns` has an entry for each item of a tuple. */
function withKeys(node: Node, columns: readonly (TableColumn | undefined)[]): Node {
  if (AndNode.is(node)) {
    return AndNode.create(withKeys(node.left, columns), withKeys(node.right, columns));
  }
  if (ValueListNode.is(node)) {
    return ValueListNode.create(node.values.map((one) => withKeys(one, columns)));
  }
  if (TupleNode.is(node)) {
    return TupleNode.create(node.values.map((one, at) => withKeys(one, [columns[at]])));
  }
  const [column] = columns;
  return column
    ? kysely.FunctionNode.create(SORT_KEY_FUNCTION, [node, ValueNode.createImmediate(column.type)])
    : node;
}

/** Conditions that follow from the comparison, and that an index can serve. Any layout begins with the day. */
function dayBounds({ leftOperand, rightOperand }: K.BinaryOperationNode, operator: string): Node[] {
  const bound = (sign: ">=" | "<", side: Node, days: number): Node[] => {
    const text = ValueNode.is(side) && typeof side.value === "string" ? side.value : "";
    const day = new Date(Date.parse(text.slice(0, 10)) + days * DAY).toJSON() as string | null;
    return day && /^\d/.test(day)
      ? [
          BinaryOperationNode.create(
            leftOperand,
            OperatorNode.create(sign),
            ValueNode.create(day.slice(0, 10)),
          ),
        ]
      : [];
  };
  const [from, to] = AndNode.is(rightOperand)
    ? [rightOperand.left, rightOperand.right]
    : [rightOperand, rightOperand];
  // Two offsets can differ by more than a day.
  return [
    ...(/^(?:>=?|==?|between)$/.test(operator) ? bound(">=", from, -2) : []),
    ...(/^(?:<=?|==?|between)$/.test(operator) ? bound("<", to, 3) : []),
  ];
}
