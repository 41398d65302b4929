// The nodes of one group, with a pool for each. Nothing is read or opened before the first query.
import { projectFolder, readAppConfig } from "../app-config.js";
import { pickByWeight } from "../weights.js";
import { groupIn, nodeIn } from "./config.js";
import type { QueryHook } from "./hooks.js";
import { BadNode, type DbNode, nodeFrom, type NodeOptions } from "./node.js";
import type { Link, Pool } from "./pool.js";
import { linkTo, poolFor } from "./pools.js";

export interface GroupOptions {
  /** In place of the config's. A node may be just its link. */
  nodes?: readonly (NodeOptions | string)[] | undefined;
  /** The file with the `database` node. `manifest/config/config.yaml` by default. */
  config?: string | undefined;
  /** In place of those that were given before. */
  hooks?: readonly QueryHook[] | undefined;
}

type Nodes = readonly [master: DbNode, ...others: DbNode[]];

export class Group {
  readonly name: string;
  hooks: readonly QueryHook[] = [];
  #nodes: Nodes | undefined;
  readonly #pools = new Map<DbNode, Pool>();
  /** Each resolves when a link that was asked for is given back. */
  readonly #inUse = new Set<Promise<void>>();

  constructor(name: string) {
    this.name = name;
  }

  configure({ nodes, config, hooks }: GroupOptions): void {
    if (nodes || config !== undefined) {
      if (this.#pools.size > 0) {
        throw new Error(
          `The database group ${this.name} is in use: give its nodes before any query, or destroy() it first`,
        );
      }
      this.#nodes = this.#checked(
        nodes ? nodes.map((one) => this.#nodeFrom(one)) : this.#configured(config),
      );
    }
    this.hooks = hooks ?? this.hooks;
  }

  /** All of a group's nodes store values as this one does. */
  get master(): DbNode {
    return this.#all[0];
  }

  get hasSlaves(): boolean {
    return this.#all.some(({ role }) => role === "slave");
  }

  async acquire(role: DbNode["role"]): Promise<{ link: Link; node: DbNode }> {
    const node = pickByWeight(this.#all.filter((one) => one.role === role)) ?? this.master;
    const pool = this.#pools.get(node) ?? poolFor(node);
    this.#pools.set(node, pool);
    let giveBack!: () => void;
    const use = new Promise<void>((resolve) => (giveBack = resolve));
    this.#inUse.add(use);
    void use.then(() => this.#inUse.delete(use));
    const link = await linkTo(pool, node).catch((error: unknown) => {
      giveBack();
      throw error;
    });
    const release = (broken?: boolean): void => {
      link.release(broken);
      giveBack();
    };
    return { link: { ...link, release }, node };
  }

  /** A later query opens them again. */
  async close(): Promise<void> {
    const pools = [...this.#pools.values()];
    this.#pools.clear();
    // A pool that ends would cut off a query, or leave one in its queue.
    await Promise.all(this.#inUse);
    await Promise.all(pools.map((pool) => pool.close()));
  }

  get #all(): Nodes {
    return (this.#nodes ??= this.#checked(this.#configured(undefined)));
  }

  #configured(file: string | undefined): DbNode[] {
    const config = readAppConfig(file);
    const nodes = groupIn(config, this.name).map((node) => nodeIn(node, projectFolder()));
    if (nodes.length > 0) return nodes;
    throw config.error(
      `has no database.${this.name}: add it with a link, or call database(${JSON.stringify(this.name)}, { nodes: [link] })`,
    );
  }

  #nodeFrom(options: NodeOptions | string): DbNode {
    try {
      return nodeFrom(
        typeof options === "string" ? { link: options } : { ...options },
        projectFolder(),
      );
    } catch (error) {
      if (!(error instanceof BadNode)) throw error;
      throw new TypeError(`A node of the database group ${this.name} ${error.message}`);
    }
  }

  #checked(nodes: readonly DbNode[]): Nodes {
    const master = nodes.find(({ role }) => role === "master");
    if (!master) throw new Error(`The database group ${this.name} has no master`);
    if (
      nodes.some(({ engine, zone }) => engine !== master.engine || zone.name !== master.zone.name)
    ) {
      throw new Error(`The nodes of the database group ${this.name} differ in type or in timezone`);
    }
    return [master, ...nodes.filter((node) => node !== master)];
  }
}

const groups = new Map<string, Group>();

export function groupNamed(name: string): Group {
  const group = groups.get(name) ?? new Group(name);
  groups.set(name, group);
  return group;
}
