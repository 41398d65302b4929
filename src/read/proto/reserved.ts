import type protobuf from "protobufjs";
import type { Reserved } from "../../model/proto.js";

export function reservedIn(type: protobuf.Type | protobuf.Enum): Reserved {
  const reserved = type.reserved ?? [];
  return {
    names: reserved.filter((one) => typeof one === "string"),
    ranges: reserved
      .filter((one) => typeof one !== "string")
      .map(([from = 0, to = from]) => [from, to]),
  };
}
