// The options of one run of `gen pbentity` or `gen dao`, with their defaults.
import { NAME_CASES, type NameCase } from "../model/cases.js";
import { Refusal } from "../model/diagnostic.js";
import type { DaoOptions, PbEntityOptions, TableOptions } from "../model/table-options.js";
import { findByName } from "../runtime/names.js";
import { folderAt } from "./project.js";
import type { DaoSettings, PbEntitySettings } from "./settings.js";

function tableOptions(root: string, settings: PbEntitySettings): TableOptions {
  return {
    root,
    group: settings.group || "default",
    tables: settings.tables ?? [],
    tablesEx: settings.tablesEx ?? [],
    shardingPattern: settings.shardingPattern ?? [],
    prefix: settings.prefix ?? "",
    removePrefix: settings.removePrefix ?? [],
    removeFieldPrefix: settings.removeFieldPrefix ?? [],
    typeMapping: settings.typeMapping ?? [],
    fieldMapping: settings.fieldMapping ?? [],
    clear: settings.clear ?? false,
  };
}

export function pbEntityOptionsFrom(root: string, settings: PbEntitySettings): PbEntityOptions {
  const { package: given = "", jsonCase } = settings;
  const name = given.split("/").at(-1) || "pbentity";
  if (!/^[a-z_]\w*(?:\.[a-z_]\w*)*$/i.test(name)) {
    throw new Refusal({
      code: "bad-config",
      message: `${name} cannot be a proto's package`,
      help: "write one such as shop.entity",
    });
  }
  const identifierCases = NAME_CASES.filter((one) => !one.startsWith("Kebab"));
  return {
    ...tableOptions(root, settings),
    folder: folderAt(root, settings.path || "manifest/protobuf/pbentity"),
    package: name,
    goPackage: settings.goPackage || (given.includes("/") ? given : undefined),
    option: settings.option,
    nameCase: caseNamed("nameCase", settings.nameCase || "Camel", identifierCases),
    jsonCase: !jsonCase || /^none$/i.test(jsonCase) ? undefined : caseNamed("jsonCase", jsonCase),
  };
}

export function daoOptionsFrom(root: string, settings: DaoSettings): DaoOptions {
  const folder = folderAt(root, settings.path || "internal");
  return {
    ...tableOptions(root, settings),
    daoFolder: folderAt(folder, settings.daoPath || "dao"),
    doFolder: folderAt(folder, settings.doPath || "model/do"),
    entityFolder: folderAt(folder, settings.entityPath || "model/entity"),
    jsonCase: caseNamed("jsonCase", settings.jsonCase || "CamelLower"),
    fileNameCase: caseNamed("fileNameCase", settings.fileNameCase || "Snake"),
    parsesJson: settings.gJsonSupport ?? false,
    withComments: !settings.noModelComment,
  };
}

function caseNamed(
  option: string,
  name: string,
  cases: readonly NameCase[] = NAME_CASES,
): NameCase {
  const found = findByName(cases, name, (one) => [one]);
  if (found) return found;
  throw new Refusal({
    code: "bad-config",
    message: `${option} cannot be ${name}`,
    help: `use one of: ${cases.join(", ")}`,
  });
}
