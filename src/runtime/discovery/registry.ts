/** One running copy of a service. */
export interface Instance {
  readonly name: string;
  /** Each as `host:port`. */
  readonly endpoints: readonly string[];
  /** `protocol` is `http`, `https` or `grpc`, and `weight` a number. Either may be missing. */
  readonly metadata: Readonly<Record<string, unknown>>;
}

/** Where services are listed. A method that cannot reach it rejects, and is called again later. */
export interface Registry {
  /** For messages, as `etcd at 10.0.0.1:2379`. */
  readonly description: string;
  /** Called every 3 seconds while the instance runs, so an entry may lapse after 10. */
  register(instance: Instance): Promise<void>;
  deregister(instance: Instance): Promise<void>;
  /** Called at the first call to a service, at each change, and every 5 seconds. */
  find(name: string): Promise<readonly Instance[]>;
  /** Calls `onChange` when `find` may have a new answer, until what it returns is called. */
  watch?(name: string, onChange: () => void): () => void;
}

/** In milliseconds. */
export const PACE = { heartbeat: 3000, poll: 5000, retry: 1000, timeout: 10_000, leaving: 4000 };

/** A name goes into keys, file names and URLs, and must mean the same in each. */
export function checkName(name: string): void {
  if (typeof name === "string" && /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,127}$/u.test(name)) return;
  throw new TypeError(
    `${JSON.stringify(name)} is not a service name, which has up to 128 letters, digits, dots, hyphens and underscores`,
  );
}

export function checkRegistry(registry: Registry): void {
  const methods = ["register", "deregister", "find"] as const;
  if (methods.every((method) => typeof registry?.[method] === "function")) return;
  throw new TypeError("registry takes what fileRegistry(), etcdRegistry() or the like returns");
}

/** Undefined unless it is a name or an IPv4 address, and a port. GoFrame's readers take no IPv6. */
export function parseEndpoint(endpoint: string): { host: string; port: number } | undefined {
  const [, host, digits] = /^(\w[\w.-]*):(\d{1,5})$/.exec(endpoint) ?? [];
  const port = Number(digits);
  return host && port > 0 && port <= 65_535 ? { host, port } : undefined;
}
