// The edits to the protos, for an rpc and the messages that are named after it.
import { type ProtoType, typeNamed } from "../model/proto.js";
import type { WholeRpc } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { tokenize } from "../read/proto/tokens.js";
import type { Edit } from "./edits.js";

export function renameRpc(placed: WholeRpc, name: string, disk: Disk): Edit[] {
  const { rpc, protos, file } = placed;
  const messages = [...new Set([rpc.req.type, rpc.res.type])]
    .map((type) => typeNamed(protos, type))
    .flatMap((message) => {
      const suffix = message.name.startsWith(rpc.name) && message.name.slice(rpc.name.length);
      const isNamedAfter = suffix && /^(?:Re[qs]|Request|Response|Reply)$/.test(suffix);
      const isOwn = protos.files.some(
        (one) => one.name === message.file && one.own && one.package === file.package,
      );
      return isNamedAfter && isOwn ? usesOf(message, name + suffix, placed, disk) : [];
    });
  return [{ ...rpc.position, text: name }, ...messages];
}

function usesOf(
  message: ProtoType,
  name: string,
  { protos, file: { package: home = "" } }: WholeRpc,
  disk: Disk,
): Edit[] {
  const uses = protos.files
    .filter(({ own }) => own)
    .flatMap(({ path, package: scope = "" }) => {
      const text = disk.read(path)?.text ?? "";
      const { tokens } = tokenize(path, text);
      return tokens.flatMap((token, at) => {
        const steps = token.text.split(".");
        const index = steps.indexOf(message.name);
        const isDeclared =
          /^(?:message|enum|service|rpc|oneof)$/.test(tokens[at - 1]?.text ?? "") ||
          tokens[at + 1]?.text === "=";
        const qualifier = steps.slice(0, index).join(".");
        const isIt =
          qualifier === ""
            ? `${scope}.`.startsWith(home && `${home}.`)
            : `.${home}`.endsWith(`.${qualifier.replace(/^\./, "")}`);
        if (index < 0 || isDeclared || !isIt) return [];
        const start =
          token.start +
          text.slice(token.start, token.end).search(new RegExp(`\\b${message.name}\\b`));
        return { file: path, start, end: start + message.name.length, text: name };
      });
    });
  return [{ ...message.position, text: name }, ...uses];
}
