// The options of `gen pbentity` and `gen dao`.
import { SHARED_SETTINGS, type Table } from "./setting.js";

const { strict, quiet, reporter } = SHARED_SETTINGS;

const TABLE_SETTINGS = {
  link: {
    kind: "text",
    short: "l",
    help: "the database, as GoFrame's link, a URL or a SQLite file",
  },
  group: { kind: "text", help: "the group in the config's database node (default: default)" },
  tables: {
    kind: "names",
    short: "t",
    help: "only these tables, with commas between; * and ? are wildcards",
  },
  tablesEx: { kind: "names", short: "x", help: "not these tables" },
  prefix: { kind: "text", short: "f", help: "put this before each table's name" },
  removePrefix: { kind: "names", short: "r", help: "take one of these off each table's name" },
  removeFieldPrefix: { kind: "names", help: "take one of these off each column's name (gf's -rf)" },
  typeMapping: {
    kind: "mappings",
    short: "y",
    help: "a type for columns of a type, as decimal=<type>; repeat for more",
  },
  fieldMapping: {
    kind: "mappings",
    help: "a type for one column, as users.tags=<type> (gf's -fm)",
  },
  clear: { kind: "switch", help: "remove the files of tables that are gone" },
  strict,
  quiet,
  reporter,
} as const satisfies Table;

export const PBENTITY_SETTINGS = {
  path: {
    kind: "folder",
    short: "p",
    help: "where the protos go (default: manifest/protobuf/pbentity)",
  },
  ...TABLE_SETTINGS,
  package: {
    kind: "text",
    short: "k",
    help: "its last step is the protos' package (default: pbentity)",
  },
  goPackage: { kind: "text", short: "g", help: "the go_package option, for peers in Go" },
  option: { kind: "text", short: "o", help: "more option lines for each file" },
  nameCase: { kind: "case", short: "n", help: "the case of field names (default: Camel)" },
  jsonCase: { kind: "case", short: "j", help: "the case of json_name (default: none)" },
  shardingPattern: { kind: "names", help: "tables that are one, as users_? (gf's -sp)" },
} as const satisfies Table;

export const DAO_SETTINGS = {
  path: {
    kind: "folder",
    short: "p",
    help: "the folder that the next three are in (default: internal)",
  },
  daoPath: { kind: "folder", short: "d", help: "where the DAOs go (default: dao)" },
  doPath: {
    kind: "folder",
    short: "o",
    help: "where the insert and update types go (default: model/do)",
  },
  entityPath: { kind: "folder", short: "e", help: "where the entities go (default: model/entity)" },
  ...TABLE_SETTINGS,
  group: { ...TABLE_SETTINGS.group, short: "g" },
  clear: {
    kind: "switch",
    short: "a",
    help: "remove the files of tables that are gone or excluded",
  },
  jsonCase: { kind: "case", short: "j", help: "the case of properties (default: CamelLower)" },
  fileNameCase: { kind: "case", help: "the case of file names (default: Snake; gf's -fc)" },
  gJsonSupport: { kind: "switch", short: "n", help: "parse every JSON column, as unknown" },
  noModelComment: {
    kind: "switch",
    short: "m",
    help: "leave the comments of tables and columns out",
  },
} as const satisfies Table;

/** Keys that a config from GoFrame may have, and that mean nothing here. */
export const GO_ONLY: Readonly<Record<string, readonly string[]>> = {
  dao: (
    "descriptionTag genTable importPrefix noJsonTag overwriteDao shardingPattern stdTime tablePath withTime " +
    "tplDaoDoPath tplDaoEntityPath tplDaoIndexPath tplDaoInternalPath tplDaoTablePath"
  ).split(" "),
};
