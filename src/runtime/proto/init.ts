type Leaf = string | number | bigint | boolean | null | undefined | Date | Uint8Array;

/** A message as it is sent: any field may be left out, at any depth. */
export type Init<Value> = Value extends Leaf
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly Init<Item>[]
    : Value extends { case: infer Case extends string; value: infer Chosen }
      ? // A message may have fields of these names too, but its `case` is any string.
        string extends Case
        ? Fields<Value>
        : { readonly case: Case; readonly value: Init<Chosen> }
      : Fields<Value>;

type Fields<Message> = {
  readonly [Key in keyof Message]?: Init<Message[Key]> | Inherited<Key> | Absent<Key>;
};

/** A row's `null` leaves a field out too. A map has no such value. */
type Absent<Key> = string extends Key ? undefined : null | undefined;

/** An object that leaves out a field named `toString` still has one. */
type Inherited<Key> = Key extends keyof typeof Object.prototype
  ? (typeof Object.prototype)[Key]
  : never;
