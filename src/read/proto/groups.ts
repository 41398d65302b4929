// The proto2 groups that protobufjs would misread, or refuse without saying why.
import type { Problem } from "../../model/diagnostic.js";
import type { Fault } from "./numbering.js";
import type { Statement } from "./statements.js";
import { positionOf } from "./tokens.js";

export function groupFaultsIn(body: readonly Statement[], parent?: Statement): Fault[] {
  return body.flatMap((statement): Fault[] => {
    const problem = statement.kind === "group" && problemOf(statement, parent);
    if (!problem) return groupFaultsIn(statement.body, statement);
    const at = positionOf(statement.name);
    return [{ statement, diagnostic: { code: "syntax", ...problem, at } }];
  });
}

function problemOf({ name, stop }: Statement, parent: Statement | undefined): Problem | undefined {
  if (stop.text !== "{") {
    return { message: `the group ${name.text} has no body`, help: "list its fields in { }" };
  }
  if (!/^[A-Z]/.test(name.text)) {
    const meant = name.text.replace(/^_*([a-z])/, (_, first: string) => first.toUpperCase());
    return {
      message: "a group's name begins with a capital letter",
      help: meant === name.text ? "rename it" : `write \`${meant}\``,
    };
  }
  if (parent?.kind !== "oneof") return undefined;
  return {
    message: "gfgen cannot read a group in a oneof",
    help: "move it out of the oneof, which keeps its form on the wire",
  };
}
