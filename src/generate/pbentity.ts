// `gen pbentity` as a function: tables in, a map of path to text out. It writes nothing.
import { join } from "node:path";
import { checkProtoTypes } from "../check/database/fitted-types.js";
import { checkEntities } from "../check/database/tables.js";
import { printEntityProto } from "../emit/database/proto.js";
import { inCase } from "../model/cases.js";
import { Diagnostics } from "../model/diagnostic.js";
import { sourceOf, stemOf } from "../model/entity.js";
import { headerFor, isGenerated, NOTICE } from "../model/header.js";
import { numbered, protoName } from "../model/proto-entity.js";
import type { Mapping, PbEntityOptions } from "../model/table-options.js";
import { readNumbering } from "../read/proto/numbers.js";
import { parseProto } from "../read/proto/parse.js";
import { isScalar } from "../runtime/proto/scalars.js";
import { type Generated, NOTHING, type Run } from "./job.js";
import { tableCopies } from "./table-copies.js";
import {
  checkNotAnothers,
  earlierFiles,
  leftovers,
  type Tables,
  warnOfLeftover,
} from "./tables.js";

export function generatePbEntity(tables: Tables, options: PbEntityOptions, run: Run): Generated {
  const { disk, diagnostics } = run;
  const { entities } = tables;
  const pathOf = (table: string): string =>
    join(options.folder, `${inCase(stemOf(table, options), "Snake")}.proto`);
  checkEntities(
    entities,
    (entity) => [pathOf(entity.table.name), protoName(entity.stem, "Camel")],
    options,
    diagnostics,
  );
  for (const mapping of [...options.typeMapping, ...options.fieldMapping]) {
    checkMapping(mapping, diagnostics);
  }
  checkOption(options, diagnostics);

  const earlier = earlierFiles(options.folder, "pbentity", options, disk);
  const wanted = new Map(
    entities.map(({ table: { name } }) => [pathOf(name), sourceOf(options.group, name)]),
  );
  // The file of a table that is only excluded stays, since nothing else has its numbers.
  const unwanted = leftovers(earlier, wanted, tables.existing);
  const copies = tableCopies({ earlier, unwanted, wanted, pathOf }, disk);
  const output = new Map<string, string | null>();
  for (const entity of entities) {
    const path = pathOf(entity.table.name);
    const origin = {
      role: "pbentity",
      source: sourceOf(options.group, entity.table.name),
    } as const;
    const there = disk.findIgnoringCase(path);
    if (there && !isGenerated(disk.read(there)?.text ?? "")) {
      diagnostics.add({
        code: "file-conflict",
        message: "gfgen needs to write this file, but it is yours: it has no generated header",
        at: there,
        help: `to have it rewritten with its field numbers kept, make this its first line: // ${NOTICE}`,
      });
      continue;
    }
    checkNotAnothers(path, origin, tables, run);
    const own = earlier.filter(({ source }) => source === origin.source).map((one) => one.path);
    const numberedIn = there ?? own.find((one) => !copies.includes(one)) ?? own[0] ?? path;
    const message = numbered(
      entity,
      options.nameCase,
      readNumbering(numberedIn, disk, diagnostics),
    );
    checkProtoTypes(message, { table: entity.table.name, file: path }, diagnostics);
    output.set(path, `${headerFor(origin)}\n${printEntityProto(entity, message, options)}`);
  }

  for (const leftover of unwanted.filter(({ path }) => !copies.includes(path))) {
    if (options.clear) output.set(leftover.path, null);
    else warnOfLeftover(leftover, diagnostics);
  }
  return diagnostics.failed ? NOTHING : { output, kept: [], copies };
}

function checkMapping({ type, import: file, at }: Mapping, diagnostics: Diagnostics): void {
  const [, item, value] =
    /^(?:(?:repeated|optional) +)?([\w.]+)$|^map *< *\w+, *([\w.]+) *>$/.exec(type.trim()) ?? [];
  const name = item ?? value;
  if (name && (isScalar(name) || name.startsWith("google.protobuf.") || file?.endsWith(".proto"))) {
    return;
  }
  diagnostics.add({
    code: "bad-mapping",
    message: name
      ? `${name} is no scalar of protobuf's, and is not imported`
      : `${type} is not a protobuf type`,
    at,
    help: "write one such as double or repeated int32, or { type: money.Money, import: money/money.proto }",
  });
}

function checkOption({ option = "", root }: PbEntityOptions, diagnostics: Diagnostics): void {
  const own = new Diagnostics();
  const parsed = parseProto(
    { name: "", path: root, own: true, text: `syntax = "proto3";\n${option}\n` },
    own,
  );
  if (
    !own.failed &&
    parsed?.statements.slice(1).every(({ head }) => /^(?:option|import)$/.test(head[0]?.text ?? ""))
  ) {
    return;
  }
  const help = 'write whole lines, as in `option java_package = "com.example";`';
  diagnostics.add({
    code: "bad-config",
    message: "option is not a list of a proto's options",
    help,
  });
}
