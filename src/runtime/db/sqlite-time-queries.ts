// Fits a query to the forms in which SQLite's columns hold their times. See sqlite-times.ts.
import type * as K from "kysely";
import type { TranslatedQuery } from "./connection.js";
import { kysely } from "./kysely.js";
import {
  comparesAsStored,
  formToWrite,
  SORT_KEY_FUNCTION,
  sortsAsStored,
  textWindowAround,
  timeInForm,
  usualFormOf,
} from "./sqlite-times.js";
import type { TableColumn } from "./table.js";
import { isTimeType, readTime } from "./times.js";
import type { ColumnsOf, Conversions } from "./typing.js";
import { originalOf, type Storage, toStored } from "./values.js";

type Node = K.OperationNode;

const {
  AndNode,
  BinaryOperationNode,
  OperatorNode,
  OrNode,
  ParensNode,
  TupleNode,
  ValueListNode,
  ValueNode,
} = kysely;

/** The forms are known only once there is a connection, so a query that needs them is compiled again. */
export function compileForSqlite(
  compile: (conversions: Conversions) => TranslatedQuery,
  storage: Storage,
): TranslatedQuery {
  const needed = new Set<TableColumn>();
  const usual = compile(new TimeConversions(storage, (column) => (needed.add(column), new Set())));
  // A view is kept in the file, for programs that do not have gfgen's function.
  if (needed.size === 0 || /^\s*(?:create|alter)\b/i.test(usual.sql)) return usual;
  const willWrite = /^(?:Insert|Update|Delete)/.test(usual.query.kind);
  return {
    ...usual,
    fitTo(link) {
      const forms = new Map(
        [...needed].map((column) => [
          column,
          link.timeFormsOf?.(column, willWrite) ?? new Set<string>(),
        ]),
      );
      const isUsual =
        new Set([...needed].map(usualFormOf)).size === 1 &&
        [...forms].every(([column, own]) => [...own].every((form) => form === usualFormOf(column)));
      if (isUsual) return usual;
      // A form that this query adds outlives it only if the query writes.
      if (!willWrite) for (const [column, own] of forms) forms.set(column, new Set(own));
      return compile(new TimeConversions(storage, (column) => forms.get(column) ?? new Set()));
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
    const date = column.type === "date" ? readTime(usual, "date", storage.zone) : value;
    const stored = date && timeInForm(date, formToWrite(forms, column), column.type, storage.zone);
    if (stored !== undefined) return stored;
    // The column, or the comparison, is about to have this form too.
    if (forms.size > 0) forms.add(usualFormOf(column));
    return usual;
  }

  comparison(node: K.BinaryOperationNode, columnsOf: ColumnsOf): Node {
    const { leftOperand: left, rightOperand: right } = node;
    const { operator } = node.operator as K.OperatorNode;
    const isList = operator.endsWith("in") || TupleNode.is(left);
    const isOpaque = isList && !ValueListNode.is(right) && !TupleNode.is(right);
    if (isOpaque || (ValueNode.is(right) && right.value === null)) return node;

    const others = ValueNode.is(right) ? [] : columnsOf(right).filter(holdsTimes);
    const keyedColumn = (item: Node): TableColumn | undefined => {
      const columns = columnsOf(item).filter(holdsTimes);
      const [first] = columns;
      if (!first) return undefined;
      const forms = this.#formsIn([...columns, ...others]);
      if (others.length > 0) return sortsAsStored(forms) ? undefined : first;
      // SQLite's own functions, such as `datetime('now')`, give the usual form.
      const isComputed = kysely.RawNode.is(right) || kysely.FunctionNode.is(right);
      forms.add(isComputed ? usualFormOf(first) : formToWrite(this.#formsOf(first), first));
      return comparesAsStored(forms) ? undefined : first;
    };
    const keyed = (TupleNode.is(left) ? left.values : [left]).map(keyedColumn);
    if (!keyed.some(Boolean)) return node;
    const exact = BinaryOperationNode.create(
      withKeys(left, keyed),
      node.operator,
      withKeys(right, others.length > 0 ? others : keyed),
    );
    return ParensNode.create(this.#narrowed(exact, node, columnsOf));
  }

  sortKey(node: Node, columnsOf: ColumnsOf): Node | undefined {
    const columns = columnsOf(node).filter(holdsTimes);
    return sortsAsStored(this.#formsIn(columns)) ? undefined : withKeys(node, columns);
  }

  #formsIn(columns: readonly TableColumn[]): Set<string> {
    return new Set(columns.flatMap((column) => [...this.#formsOf(column)]));
  }

  /** Stored text that is far from the given time is judged as text, which is quick and can use an index. */
  #narrowed(exact: Node, node: K.BinaryOperationNode, columnsOf: ColumnsOf): Node {
    const firstOf = (side: Node): Node => (TupleNode.is(side) ? (side.values[0] ?? side) : side);
    const { operator } = node.operator as K.OperatorNode;
    const [left, right] = [firstOf(node.leftOperand), node.rightOperand];
    const columns = columnsOf(left);
    const given = ValueListNode.is(right)
      ? right.values
      : AndNode.is(right)
        ? [right.left, right.right]
        : [right];
    const windows = given.map(firstOf).map((one) => {
      const value =
        ValueNode.is(one) && columns[0] && holdsTimes(columns[0]) ? one.value : undefined;
      const date = value instanceof Date ? value : readTime(value, "datetime", this.#storage.zone);
      return date && textWindowAround(date, this.#formsIn(columns), this.#storage.zone);
    });
    if (windows.length === 0 || !windows.every((one) => one !== undefined)) return exact;
    if (operator === "in") windows.sort((a, b) => (a.start < b.start ? -1 : 1));
    const [first, last] = [windows[0], windows.at(-1)];
    const is = (sign: ">=" | "<", text = ""): Node =>
      BinaryOperationNode.create(left, OperatorNode.create(sign), ValueNode.create(text));
    const orExact = (sure: Node): Node => ParensNode.create(OrNode.create(sure, exact));
    const isNear = AndNode.create(is(">=", first?.start), is("<", last?.end));
    if (/^>=?$/.test(operator)) {
      return AndNode.create(is(">=", first?.start), orExact(is(">=", first?.end)));
    }
    if (/^<=?$/.test(operator)) {
      return AndNode.create(is("<", first?.end), orExact(is("<", first?.start)));
    }
    if (/^(?:==?|in)$/.test(operator)) return AndNode.create(isNear, exact);
    if (operator !== "between") return exact;
    return AndNode.create(
      isNear,
      orExact(AndNode.create(is(">=", first?.end), is("<", last?.start))),
    );
  }
}

function holdsTimes({ type }: TableColumn): boolean {
  return isTimeType(type);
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
