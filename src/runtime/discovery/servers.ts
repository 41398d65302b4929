// The options that say where a registry's servers are.

export interface ServerOptions {
  /** Each as `host:port`: a list, or text with commas. As in GoFrame, `@user:password` may end the text. */
  hosts: string | readonly string[];
  username?: string | undefined;
  password?: string | undefined;
}

export interface Servers {
  readonly hosts: readonly string[];
  readonly login: { readonly username: string; readonly password: string } | undefined;
}

const HOST = /^(?:https?:\/\/)?(?:[\w.-]+|\[[\da-f:.]+\]):(\d+)$/i;

/** No error repeats what it was given, which may hold a password. */
export function serversIn(options: ServerOptions, caller: string, example: string): Servers {
  const { hosts: given = [], username, password = "" } = (options ?? {}) as Partial<ServerOptions>;
  const isText = typeof given === "string";
  const [, list = "", user = username, pass = password] =
    (isText && /^([^@]*)(?:@([^:]*):(.*))?$/s.exec(given)) || [];
  const hosts = (isText ? list.split(",") : given).map((host) => host.trim());
  const isSound = (host: string): boolean => Number(HOST.exec(host)?.[1]) <= 65_535;
  // `root:12345@host:2379` has its two halves the wrong way round.
  const isReversed =
    isText &&
    given.includes("@") &&
    hosts.length === 1 &&
    /^[a-z]+:/i.test(list) &&
    isSound(`${user}:${pass}`);
  if (hosts.length === 0 || !hosts.every(isSound) || isReversed) {
    throw new TypeError(`${caller} takes hosts as host:port, as in { hosts: "${example}" }`);
  }
  return { hosts, login: user ? { username: user, password: pass } : undefined };
}
