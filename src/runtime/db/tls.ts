// A link's `sslmode`, with the meanings that libpq gives it.
import { existsSync, readFileSync } from "node:fs";
import type { DbNode } from "./node.js";

export interface Tls {
  /** `chain` checks who signed the certificate, and `host` also whose it is. */
  readonly verifies: "nothing" | "chain" | "host";
  readonly credentials: {
    readonly ca?: Buffer | undefined;
    readonly cert?: Buffer | undefined;
    readonly key?: Buffer | undefined;
    readonly passphrase?: string | undefined;
  };
}

/** `false` is plain text. `undefined` leaves it to the driver, and pg then reads PGSSLMODE. */
export type Transport = Tls | false | undefined;

/** Each with its names in Go's MySQL driver and in MySQL's own client. */
const MODES = {
  disable: /^(?:false|0|disabled?)$/i,
  allow: /^allow$/i,
  prefer: /^prefer(?:red)?$/i,
  require: /^(?:required?|skip-verify|no-verify)$/i,
  "verify-ca": /^verify[-_]ca$/i,
  "verify-full": /^(?:true|1|verify[-_](?:full|identity))$/i,
};
type Mode = keyof typeof MODES;

/** The transport to try, and the one to try if the server refuses it. */
export function transportsFor(node: DbNode): [first: Transport, second?: Tls | false] {
  const mode = modeOf(node);
  if (mode === undefined) return [undefined];
  // PostgreSQL has no TLS on a Unix socket.
  if (mode === "disable" || (node.engine === "pgsql" && node.host.startsWith("/"))) return [false];
  const credentials = credentialsOf(node, mode === "allow" || mode === "prefer");
  // Anyone can get a certificate from a public authority, so with those the host must match.
  const checksHost =
    mode === "verify-full" || (mode === "verify-ca" && node.engine === "pgsql" && !credentials.ca);
  const checksChain = mode === "verify-ca" || credentials.ca !== undefined;
  const verifies = checksHost ? "host" : checksChain ? "chain" : "nothing";
  const tls: Tls = { verifies, credentials };
  if (mode === "allow") return [false, tls];
  return mode === "prefer" ? [tls, false] : [tls];
}

/** Whether a connection failed because it had TLS, or lacked it. */
export function isTransportRefused(error: unknown, transport: Transport): boolean {
  const { code = "", message = "" } = error as Partial<NodeJS.ErrnoException>;
  // That is all that MySQL says to a user who must have TLS.
  if (!transport && code === "ER_ACCESS_DENIED_ERROR") return true;
  return /ssl|tls|secure|cert|encryption/i.test(`${code} ${message.replace(/".*?"|'.*?'/g, "")}`);
}

function modeOf({ query, description, engine }: DbNode): Mode | undefined {
  const written = ["sslmode", "ssl-mode", "tls", "ssl"].map((key) => query.get(key)).find(Boolean);
  if (query.get("sslrootcert") === "system" && !MODES.disable.test(written ?? "")) {
    return "verify-full";
  }
  if (!written && !query.has("sslrootcert") && !query.has("sslcert")) return undefined;
  const given = written || (engine === "pgsql" && process.env["PGSSLMODE"]) || "prefer";
  const names = Object.keys(MODES) as Mode[];
  const mode = names.find((name) => MODES[name].test(given));
  if (mode) return mode;
  throw new TypeError(
    `The link to ${description} has an sslmode that is none of ${names.join(", ")}`,
  );
}

/** Where TLS itself is optional, so is a file that is not there. */
function credentialsOf({ query }: DbNode, isOptional: boolean): Tls["credentials"] {
  const fileIn = (key: string): Buffer | undefined => {
    const path = query.get(key);
    const isAbsent = !path || path === "system" || (isOptional && !existsSync(path));
    return isAbsent ? undefined : readFileSync(path);
  };
  return {
    ca: fileIn("sslrootcert"),
    cert: fileIn("sslcert"),
    key: fileIn("sslkey"),
    passphrase: query.get("sslpassword") ?? undefined,
  };
}
