// The edits to the protos, for an rpc and the messages that are named after it.
import { type Protos, type ProtoType, typeNamed } from "../model/proto.js";
import type { WholeRpc } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { type Statement, statementsOf } from "../read/proto/statements.js";
import { type Token, tokenize } from "../read/proto/tokens.js";
import type { Edit } from "./edits.js";

export function renameRpc({ rpc, protos, file }: WholeRpc, name: string, disk: Disk): Edit[] {
  const messages = [...new Set([rpc.req.type, rpc.res.type])]
    .map((type) => typeNamed(protos, type))
    .flatMap((message) => {
      const suffix = message.name.startsWith(rpc.name) && message.name.slice(rpc.name.length);
      const isNamedAfter = suffix && /^(?:Re[qs]|Request|Response|Reply)$/.test(suffix);
      const isOwn = protos.files.some(
        (one) => one.name === message.file && one.own && one.package === file.package,
      );
      return isNamedAfter && isOwn ? usesOf(message, name + suffix, protos, disk) : [];
    });
  return [{ ...rpc.position, text: name }, ...messages];
}

function usesOf(message: ProtoType, name: string, protos: Protos, disk: Disk): Edit[] {
  const uses = protos.files
    .filter(({ own }) => own)
    .flatMap(({ path, package: home }) => {
      const text = disk.read(path)?.text ?? "";
      const statements = statementsOf(tokenize(path, text).tokens);
      return typeTokensIn(statements, home?.split(".") ?? []).flatMap(({ token, scope }) => {
        const meant = fullNameOf(token.text, scope, protos);
        if (!`${meant}.`.startsWith(`${message.fullName}.`)) return [];
        // Its steps are the last of the full name's, which may go on to a type inside the message.
        const steps = [...text.slice(token.start, token.end).matchAll(/\w+/g)];
        const step = steps.at(message.fullName.split(".").length - meant.split(".").length - 1);
        const start = token.start + (step?.index ?? 0);
        return step ? { file: path, start, end: start + message.name.length, text: name } : [];
      });
    });
  return [{ ...message.position, text: name }, ...uses];
}

/** The tokens that may name a type, each with the package and the messages that it is in. */
function typeTokensIn(
  statements: readonly Statement[],
  scope: readonly string[],
): { token: Token; scope: readonly string[] }[] {
  return statements.flatMap(({ kind, head, name, body }) => {
    const at = head.indexOf(name);
    const own = kind === "field" ? head.slice(0, at) : kind === "rpc" ? head.slice(at + 1) : [];
    return [
      ...(kind === "extend" ? [name] : own).map((token) => ({ token, scope })),
      ...typeTokensIn(body, kind === "message" || kind === "group" ? [...scope, name.text] : scope),
    ];
  });
}

/** The innermost type of that name, or "" for none. */
function fullNameOf(written: string, scope: readonly string[], { types }: Protos): string {
  if (written.startsWith(".")) return written.slice(1);
  const candidates = [
    written,
    ...scope.map((_, at) => [...scope.slice(0, at + 1), written].join(".")),
  ];
  return candidates.findLast((name) => types.has(name)) ?? "";
}
