// A server's options, where the config gives those that the code does not.
import { resolve } from "node:path";
import { type ConfigNode, projectFolder, readAppConfig } from "./app-config.js";
import { checkJoining } from "./discovery/joining.js";
import { configuredLogger } from "./log-switches.js";
import { DEFAULT_HOST, type HandlingOptions, type ListeningOptions } from "./serving.js";
import { isDictionary } from "./wire/objects.js";

type Options = HandlingOptions & ListeningOptions & { port?: number | undefined };

/** `key` is the config's node for this kind of server. */
export function withConfig<Given extends Options>(
  given: Given,
  key: "server" | "grpc",
  usualPort: number,
): Given & { host: string; port: number } {
  const node = ownNode(readAppConfig(given.config).get(key), given.name);
  const name = given.name ?? node.get("name").text();
  const needsAddress = given.host === undefined || given.port === undefined;
  const address = needsAddress ? addressIn(node.get("address")) : undefined;
  const logPath = node.get("logPath").text();
  const options = {
    ...given,
    name,
    host: given.host ?? address?.host ?? DEFAULT_HOST,
    port: given.port ?? address?.port ?? (name === undefined ? usualPort : 0),
    endpoints: given.endpoints ?? listIn(node.get("endpoints")),
    weight: given.weight ?? node.get("weight").count(),
    accessLog: given.accessLog ?? node.get("accessLogEnabled").flag(),
    logger:
      given.logger ??
      configuredLogger({
        folder: logPath && resolve(projectFolder(), logPath),
        toTerminal: node.get("logStdout").flag() ?? true,
        errors: node.get("errorLogEnabled").flag() ?? true,
        stacks: node.get("errorStack").flag() ?? true,
      }),
  };
  checkJoining(options);
  return options;
}

/** As in GoFrame, each of several servers may have a node of its name. */
function ownNode(node: ConfigNode, name = "default"): ConfigNode {
  const own = node.get(name);
  return isDictionary(own.value) ? own : node;
}

function listIn(node: ConfigNode): string[] {
  return node.items().flatMap((item) => item.text()?.split(",") ?? []);
}

/** As in GoFrame, one with no host is on every interface. */
function addressIn(node: ConfigNode): { host: string; port: number } | undefined {
  const text = node.text();
  if (text === undefined) return undefined;
  const [, ipv6, host, port] = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d{1,5})$/i.exec(text) ?? [];
  if (Number(port) <= 65_535) return { host: ipv6 ?? (host || "0.0.0.0"), port: Number(port) };
  throw node.error('must be one host:port, as "127.0.0.1:8000", or ":8000" for every interface');
}
