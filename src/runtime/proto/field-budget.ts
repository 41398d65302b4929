// Two bytes can stand for a message with a hundred unset fields, each of which takes memory.
import protobuf from "protobufjs/light.js";

export class TooManyFieldsError extends RangeError {}

interface MeteredReader extends protobuf.Reader {
  fieldsLeft?: number;
}

export function readerWithBudget(bytes: Uint8Array, fields: number): protobuf.Reader {
  return Object.assign(protobuf.Reader.create(bytes), { fieldsLeft: fields });
}

/** Makes each message of the type cost its fields, set or not, to a reader that has a budget. */
export function meter(type: protobuf.Type): void {
  // protobufjs compiles `decode` in `setup`, when the type is first used.
  type.setup = () => {
    const decode = protobuf.Type.prototype.setup.call(type).decode.bind(type);
    const cost = type.fieldsArray.length + 1;
    type.decode = (input, ...rest) => {
      const reader = input as MeteredReader;
      if (reader.fieldsLeft !== undefined && (reader.fieldsLeft -= cost) < 0) {
        throw new TooManyFieldsError(
          "The message has too many fields, counting those that are not set",
        );
      }
      return decode(input, ...rest);
    };
    return type;
  };
}
