// The options that say where a registry's servers are.

export interface ServerOptions {
  /** Each as `host:port`: a list, or text with commas. As in GoFrame, `@user:password` may end it. */
  hosts: string | readonly string[];
  username?: string | undefined;
  password?: string | undefined;
}

export interface Servers {
  readonly hosts: readonly string[];
  readonly login: { readonly username: string; readonly password: string } | undefined;
}

/** No error repeats what it was given, which may hold a password. */
export function serversIn(options: ServerOptions, user: string, example: string): Servers {
  const text = [options?.hosts ?? []].flat().join(",");
  const [, list = "", username = options.username, password = options.password ?? ""] =
    /^([^@]*)(?:@([^:]*):(.*))?$/s.exec(text) ?? [];
  const hosts = list.split(",").map((host) => host.trim());
  if (!hosts.every((host) => /^(?:https?:\/\/)?(?:[\w.-]+|\[[\da-f:.]+\]):\d{1,5}$/i.test(host))) {
    throw new TypeError(`${user} takes hosts as host:port, as in { hosts: "${example}" }`);
  }
  return { hosts, login: username ? { username, password } : undefined };
}
