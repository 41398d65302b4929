// Finds what is to be renamed.
import { operationId } from "../model/api.js";
import { Refusal } from "../model/diagnostic.js";
import { handlerName, isOperationName, snakeCase } from "../model/names.js";
import { controllerFolder, stubFileName, testFileName } from "../model/layout.js";
import { isWithin } from "../model/paths.js";
import { rpcHandlerName, rpcId, rpcStubFileName, rpcTestFileName } from "../model/proto-names.js";
import { didYouMean } from "../model/suggest.js";
import {
  allOperations,
  allRpcs,
  type Whole,
  type WholeOperation,
  type WholeRpc,
} from "../model/whole.js";
import { foldName } from "../runtime/names.js";

export interface Renaming {
  /** As `user/v1`. */
  readonly place: string;
  /** An rpc's may have its service before it, as `Account.Login`. */
  readonly from: string;
  readonly to: string;
}

/** What goes by an operation's name. */
export interface Names {
  readonly name: string;
  readonly id: string;
  readonly handler: string;
  /** The names that its stub and its test were given. */
  readonly files: readonly string[];
}

export interface Target {
  readonly subject: WholeOperation | WholeRpc;
  /** Where its handler is, or below which. */
  readonly folder: string;
  /** The folders below that of other modules, whose handlers may have the same name. */
  readonly nestedFolders: readonly string[];
  readonly before: Names;
  readonly after: Names;
}

export function findTarget(whole: Whole, { place, from, to }: Renaming): Target {
  const refuse = (message: string, help: string): never => {
    throw new Refusal({ code: "bad-rename", message, help });
  };
  const all = [...allOperations(whole), ...allRpcs(whole)];
  const places = [...new Set(all.map(placeOf))];
  const near = all.filter((one) => placeOf(one) === place.replaceAll("\\", "/").replace(/\/$/, ""));
  if (near.length === 0) {
    refuse(
      `there is no operation in ${place}`,
      didYouMean(place, places) ?? `write <module>/<version>: ${places.slice(0, 8).join(", ")}`,
    );
  }

  const spellings = (one: (typeof all)[number]): string[] => [
    namesOf(one).name,
    ...("rpc" in one ? [`${one.service.name}.${one.rpc.name}`] : []),
  ];
  const [subject, rival] = near
    .filter((one) => spellings(one).includes(from))
    .sort((a, b) => Number("rpc" in a) - Number("rpc" in b));
  const known = near.map((one) => spellings(one).at(-1) ?? "");
  if (!subject) {
    return refuse(
      `${place} has no ${from}`,
      didYouMean(from.replace(/Re[qs]$/, ""), near.flatMap(spellings)) ??
        `it has ${known.slice(0, 12).join(", ")}`,
    );
  }
  if (rival && "rpc" in subject) {
    refuse(`several services have ${from}`, `say which, as in ${spellings(subject).at(-1)}`);
  }

  if (!isOperationName(to) || /Re[qs]$/.test(to) || ("rpc" in subject && !/^\w+$/.test(to))) {
    refuse(
      `${to} cannot name an ${"rpc" in subject ? "rpc" : "operation"}`,
      "write it in PascalCase, with no Req or Res, as in CreateUser",
    );
  }
  const [before, after] = [namesOf(subject), namesOf(subject, to)];
  const isTaken = (one: (typeof all)[number]): boolean =>
    one === subject ? before.name === to : foldName(namesOf(one).id) === foldName(after.id);
  if (near.some(isTaken)) refuse(`${place} has ${to} already`, "choose another name");
  const folder = folderOf(subject);
  const nestedFolders = [
    ...new Set(all.filter((one) => "rpc" in one === "rpc" in subject).map(folderOf)),
  ].filter((one) => one !== folder && isWithin(folder, one));
  return { subject, before, after, folder, nestedFolders };
}

function folderOf(one: WholeOperation | WholeRpc): string {
  return controllerFolder(one.options, "rpc" in one ? one.module : one.module.path);
}

function placeOf(one: WholeOperation | WholeRpc): string {
  return "rpc" in one
    ? [one.module, one.version].filter(Boolean).join("/")
    : `${one.module.path}/${one.version.name}`;
}

function namesOf(
  one: WholeOperation | WholeRpc,
  name = "rpc" in one ? one.rpc.name : one.operation.name,
): Names {
  if ("rpc" in one) {
    const placed = { ...one, rpc: { ...one.rpc, name } };
    return {
      name,
      id: rpcId(placed),
      handler: rpcHandlerName(placed),
      files: [rpcStubFileName(placed), rpcTestFileName(placed)],
    };
  }
  const [module, version] = [one.module.path, one.version.name];
  return {
    name,
    id: operationId({ ...one, operation: { ...one.operation, name } }),
    handler: handlerName(name, version),
    files: [stubFileName(module, version, snakeCase(name)), testFileName(module, version, name)],
  };
}
