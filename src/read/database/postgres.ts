import type { DbColumn, DbTable } from "../../model/database.js";
import type { DbNode } from "../../runtime/db/node.js";
import type { Link } from "../../runtime/db/pool.js";
import { schemasOf } from "../../runtime/db/postgres-settings.js";
import { type Catalogue, select, type TextRow, usualKindOf } from "./catalogue.js";

/**
 * Those that a query finds by their names, less partitions and what extensions brought. The search path
 * may have more schemas than the namespace, for the operators of extensions.
 */
const TABLES = `
  select oid, relname, relkind, obj_description(oid, 'pg_class') as comment,
    (select case when nspname = current_user then '$user' end from pg_namespace where oid = relnamespace) as schema_alias,
    (select nspname from pg_namespace where oid = relnamespace) as schema
  from pg_class
  where relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition and pg_table_is_visible(oid)
    and relnamespace <> 'pg_catalog'::regnamespace
    and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')`;

/** An insert can still return its row if a rule has `returning`. An update that does nothing rightly counts no row. */
const REDIRECTED = `
  select case ev_type when '2' then 'update' when '3' then 'insert' else 'delete' end as statement
  from pg_rewrite where ev_class = $1 and is_instead and ev_type <> '1' group by ev_type
  having case ev_type when '3' then not bool_or(pg_get_ruledef(oid) ~ '\\sRETURNING\\s')
    else bool_or(pg_get_ruledef(oid) !~ 'INSTEAD NOTHING;$') end
  order by 1`;

const TYPES = `
  select oid, typname, typtype, typbasetype, typnotnull, typdefault, typdelim, typndims,
    case when typinput = 'array_in'::regproc then typelem else 0 end as item,
    (select json_agg(enumlabel order by enumsortorder)::text from pg_enum where enumtypid = pg_type.oid) as labels
  from pg_type`;

const COLUMNS = `
  select attname, atttypid, attnotnull, atthasdef, attidentity, attgenerated, attndims,
    format_type(atttypid, atttypmod) as type, col_description(attrelid, attnum) as comment,
    (select array_position(conkey, attnum) from pg_constraint where conrelid = attrelid and contype = 'p') as key
  from pg_attribute where attrelid = $1 and attnum > 0 and not attisdropped order by attnum`;

export async function postgresCatalogue(link: Link, node: DbNode): Promise<Catalogue> {
  const schemas = schemasOf(node);
  const tables = (await select(link, TABLES)).filter(
    (row) =>
      schemas.length === 0 ||
      schemas.some((one) => one === row["schema"] || one === row["schema_alias"]),
  );
  const types = new Map((await select(link, TYPES)).map((type) => [type["oid"], type]));
  const behindDomain = (type: TextRow = {}): TextRow =>
    type["typtype"] === "d" ? behindDomain(types.get(type["typbasetype"])) : type;

  const columnOf = (row: TextRow, isView: boolean): DbColumn => {
    const { attname: name = "", comment = "", type: sqlType = "", attidentity: identity } = row;
    const declared = types.get(row["atttypid"]) ?? {};
    const whole = behindDomain(declared);
    const isList = whole["item"] !== "0";
    const {
      typname = "",
      labels,
      typdelim,
    } = isList ? behindDomain(types.get(whole["item"])) : whole;
    const dimensions = Math.max(Number(row["attndims"]), Number(declared["typndims"]));
    const hasDefault =
      row["atthasdef"] === "true" || identity === "d" || declared["typdefault"] !== undefined;
    return {
      name,
      comment,
      sqlType: sqlType.toLowerCase(),
      baseType: whole["typname"] ?? "",
      kind: labels
        ? "string"
        : sqlType === "bit(1)"
          ? "boolean"
          : (usualKindOf(typname) ?? "string"),
      isList,
      dimensions: isList && dimensions > 1 ? dimensions : undefined,
      delimiter: isList && typdelim !== "," ? typdelim : undefined,
      values: labels === undefined ? undefined : (JSON.parse(labels) as string[]),
      nullable: row["attnotnull"] === "false" && declared["typnotnull"] === "false",
      filled:
        isView || identity === "a" || row["attgenerated"]
          ? "always"
          : hasDefault
            ? "byDefault"
            : "never",
    };
  };

  return {
    names: tables.map(({ relname = "" }) => relname),
    async read(name): Promise<DbTable> {
      const {
        oid = "",
        relkind,
        comment = "",
      } = tables.find(({ relname }) => relname === name) ?? {};
      const rows = await select(link, COLUMNS, oid);
      const keys = rows
        .filter(({ key }) => key)
        .sort((a, b) => Number(a["key"]) - Number(b["key"]));
      return {
        name,
        comment,
        columns: rows.map((row) => columnOf(row, relkind === "v" || relkind === "m")),
        primaryKey: keys.map(({ attname = "" }) => attname),
        redirected:
          keys.length === 0
            ? []
            : (await select(link, REDIRECTED, oid)).map(({ statement = "" }) => statement),
      };
    },
  };
}
