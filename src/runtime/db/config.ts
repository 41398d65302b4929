// The `database` node of a config file.
import type { ConfigNode } from "../app-config.js";
import { BadNode, type DbNode, nodeFrom, type NodeOptions } from "./node.js";

const KEYS =
  "link type host port user pass name extra namespace timezone role weight maxOpen".split(" ");

export const DEFAULT_GROUP = "default";

/** Empty if the config has no such group. */
export function groupIn(config: ConfigNode, group: string): ConfigNode[] {
  const all = config.get("database");
  const isOneGroup =
    Array.isArray(all.value) || all.keys.some((key) => /^(?:link|host|type)$/i.test(key));
  if (isOneGroup && group === DEFAULT_GROUP) return all.items();
  return Array.isArray(all.value) ? [] : all.get(group).items();
}

export function nodeIn(node: ConfigNode, root: string): DbNode {
  // To ignore it would be to write to a database that the user means to keep as it is.
  if (node.get("dryRun").flag()) throw node.get("dryRun").error("is GoFrame's alone: take it out");
  const options: NodeOptions = Object.fromEntries(KEYS.map((key) => [key, node.get(key).text()]));
  try {
    return nodeFrom(options, root);
  } catch (error) {
    throw error instanceof BadNode ? node.error(error.message) : error;
  }
}
