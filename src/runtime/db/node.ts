// One server or file of a group, from a link or from separate settings.
import { resolve } from "node:path";
import { decodeIfValid } from "../wire/text.js";
import { Zone } from "./zone.js";

export type Engine = "sqlite" | "pgsql" | "mysql";

/** The keys of a node in GoFrame's config. What the link has wins over the others. */
export interface NodeOptions {
  /** As `pgsql:user:password@tcp(127.0.0.1:5432)/shop`, a URL, or the path of a SQLite file. */
  link?: string | undefined;
  type?: string | undefined;
  host?: string | undefined;
  port?: number | string | undefined;
  user?: string | undefined;
  pass?: string | undefined;
  /** The database, or the SQLite file. */
  name?: string | undefined;
  /** More of a link's query, as `sslmode=require`. */
  extra?: string | undefined;
  /** PostgreSQL's schema. */
  namespace?: string | undefined;
  /** That of times which are stored without one. UTC by default. */
  timezone?: string | undefined;
  role?: "master" | "slave" | undefined;
  weight?: number | undefined;
  /** The most connections. 10 by default. */
  maxOpen?: number | undefined;
}

export interface DbNode {
  readonly engine: Engine;
  /** For messages. It has no password. */
  readonly description: string;
  /** A socket's path, if it begins with a slash. */
  readonly host: string;
  readonly port: number;
  readonly user: string | undefined;
  readonly password: string | undefined;
  readonly name: string;
  readonly namespace: string | undefined;
  readonly zone: Zone;
  readonly role: "master" | "slave";
  readonly weight: number;
  readonly maxOpen: number;
  readonly query: URLSearchParams;
}

const ENGINES: Readonly<Record<string, Engine>> = {
  sqlite: "sqlite",
  sqlite3: "sqlite",
  file: "sqlite",
  pgsql: "pgsql",
  postgres: "pgsql",
  postgresql: "pgsql",
  mysql: "mysql",
  mariadb: "mysql",
  tidb: "mysql",
};
const TITLES = { pgsql: "PostgreSQL", mysql: "MySQL" } as const;
const PORTS = { sqlite: 0, pgsql: 5432, mysql: 3306 } as const;

const IN_MEMORY = ":memory:";

/** The keys of a link's query that `nodeFrom` reads. The others are for the driver. */
export const NODE_QUERY_KEYS: readonly string[] =
  "host loc maxOpen namespace password role schema search_path socket timezone user weight".split(
    " ",
  );

/** Its message repeats nothing of the link, which may have a password in any place. */
export class BadNode extends Error {}

/** A file's path is from `root`. */
export function nodeFrom(options: NodeOptions, root: string): DbNode {
  const linked = options.link ? parseLink(options.link, options.type) : {};
  const own = {
    ...options,
    ...Object.fromEntries(Object.entries(linked).filter(([, text]) => text)),
  };
  const query = new URLSearchParams([linked.extra, options.extra].filter(Boolean).join("&"));
  const engine = engineNamed(own.type);
  if (!engine) throw new BadNode("has a type that is none of sqlite, pgsql and mysql");
  if (!own.name) throw new BadNode(`names no ${engine === "sqlite" ? "file" : "database"}`);
  const port = Number(own.port || PORTS[engine]);
  if (!/^\d+$/.test(String(port)) || port > 65_535) {
    throw new BadNode("has a port that is no number");
  }
  const role = query.get("role") ?? own.role ?? "master";
  if (role !== "master" && role !== "slave") {
    throw new BadNode("has a role that is not master or slave");
  }
  const zone = Zone.named(query.get("timezone") ?? query.get("loc") ?? own.timezone ?? "UTC");
  if (!zone) {
    throw new BadNode(
      "has a timezone that is not Local, an offset, or a name such as Asia/Shanghai",
    );
  }

  const host = query.get("host") ?? query.get("socket") ?? (own.host || "127.0.0.1");
  const name = engine === "sqlite" && own.name !== IN_MEMORY ? resolve(root, own.name) : own.name;
  const place = host.startsWith("/") ? host : `${host}:${port}`;
  return {
    engine,
    description: engine === "sqlite" ? `the SQLite file ${name}` : `${TITLES[engine]} at ${place}`,
    host,
    port,
    user: query.get("user") ?? own.user,
    password: query.get("password") ?? own.pass,
    name,
    namespace:
      query.get("search_path") ?? query.get("schema") ?? query.get("namespace") ?? own.namespace,
    zone,
    role,
    weight: countIn(query.get("weight") ?? own.weight, "weight"),
    maxOpen: countIn(query.get("maxOpen") ?? own.maxOpen, "maxOpen") || 10,
    query,
  };
}

function engineNamed(type = ""): Engine | undefined {
  return Object.hasOwn(ENGINES, type.toLowerCase()) ? ENGINES[type.toLowerCase()] : undefined;
}

function countIn(value: string | number | undefined, key: string): number {
  if (/^\d+$/.test(String(value ?? 0))) return Number(value ?? 0);
  throw new BadNode(`has a ${key} that is not a whole number`);
}

const GOFRAME =
  /^(?<login>.*)@(?:tcp[46]?|unix|file)\((?<place>.*)\)\/?(?<name>[^?]*)(?:\?(?<extra>.*))?$/s;
/** The last `@` ends the password, so that one from the environment needs no escaping. */
const URL_FORM =
  /^(?<type>\w+):\/\/(?:(?<login>.*)@)?(?<place>[^/?@]*)\/?(?<name>[^?@]*)(?:\?(?<extra>[^@]*))?$/s;

/** With no login, any `@` is in its query. */
const NO_LOGIN = /^(?<type>\w+):\/\/(?<place>[^/?@:]*(?::\d+)?)\/(?<name>[^?@]*)\?(?<extra>.*)$/s;

function parseLink(
  link: string,
  type: string | undefined,
): Partial<Record<keyof NodeOptions, string>> {
  const goframe = GOFRAME.exec(link)?.groups;
  if (goframe) {
    const { login = "", place = "", name, extra } = goframe;
    const steps = login.split(":");
    // With the type as a key of its own, an older link begins at the user.
    const hasType = !type || (steps.length > 2 && engineNamed(steps[0]));
    const [ownType, user, ...pass] = hasType ? steps : [type, ...steps];
    return engineNamed(ownType) === "sqlite"
      ? { type: ownType, name: place, extra }
      : { type: ownType, user, pass: pass.join(":"), ...hostAndPortIn(place), name, extra };
  }
  const file = /^(?:sqlite3?|file):(?:\/\/)?([^?]+)(?:\?(.*))?$/s.exec(link);
  if (file) return { type: "sqlite", name: decodeIfValid(file[1] ?? ""), extra: file[2] };

  const url = (NO_LOGIN.exec(link) ?? URL_FORM.exec(link))?.groups;
  if (url) {
    const [user, ...pass] = (url["login"] ?? "").split(":");
    return {
      type: url["type"],
      user: decodeIfValid(user ?? ""),
      pass: decodeIfValid(pass.join(":")),
      ...hostAndPortIn(decodeIfValid(url["place"] ?? "")),
      name: decodeIfValid(url["name"] ?? ""),
      extra: url["extra"],
    };
  }
  const [, path = link, extra] = /^([^?]+)\?(\w+=.*)$/s.exec(link) ?? [];
  const isFile =
    path === IN_MEMORY || engineNamed(type) === "sqlite" || /^[^@]*\.(?:db|sqlite3?)$/i.test(path);
  if (isFile) return { type: "sqlite", name: path, extra };
  throw new BadNode(
    "is not a link: write mysql:user:password@tcp(host:3306)/name, postgres://user:password@host/name or sqlite:file.db",
  );
}

function hostAndPortIn(place: string): { host: string; port: string | undefined } {
  const [, ipv6, host = "", port] = /^(?:\[(.*)\]|([^:]*))(?::(.*))?$/s.exec(place) ?? [];
  return { host: ipv6 ?? host, port };
}
