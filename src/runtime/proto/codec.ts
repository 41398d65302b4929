import protojson from "protobufjs/ext/protojson.js";
import type protobuf from "protobufjs/light.js";
import { readerWithBudget, TooManyFieldsError } from "./field-budget.js";
import { fromNative } from "./from-native.js";
import type { MessageNode } from "./link.js";
import { nativeType } from "./native-types.js";
import { toNative } from "./to-native.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** One message type's conversions. It compiles the type when it is first used. */
export class Codec {
  readonly node: MessageNode;
  #native: protobuf.Type | undefined;

  constructor(node: MessageNode) {
    this.node = node;
  }

  get #type(): protobuf.Type {
    return (this.#native ??= nativeType(this.node));
  }

  /** The bytes may share their buffer with others. */
  encode(message: unknown): Uint8Array {
    return this.#type.encode(toNative(this.node, message)).finish();
  }

  decode(bytes: Uint8Array, fieldLimit: number = Infinity): unknown {
    return this.#reading("bytes are", () =>
      fromNative(this.node, this.#type.decode(readerWithBudget(bytes, fieldLimit))),
    );
  }

  toJson(message: unknown): Json {
    return protojson.toJson(this.#type, toNative(this.node, message)) as Json;
  }

  /** By way of the bytes, so that a message is the same whichever way it came. */
  fromJson(json: unknown, ignoreUnknownFields: boolean): unknown {
    return this.#reading("JSON is", () => {
      const native = protojson.fromJson(this.#type, json, { ignoreUnknownFields });
      return fromNative(this.node, this.#type.decode(this.#type.encode(native).finish()));
    });
  }

  #reading(subject: string, read: () => unknown): unknown {
    try {
      return read();
    } catch (error) {
      if (error instanceof TooManyFieldsError) throw error;
      const problem = (error as Error).message.replace(/(?<=\w)\$(?=[:'])/g, "");
      throw new TypeError(`The ${subject} not a valid ${this.node.name}: ${problem}`);
    }
  }
}
