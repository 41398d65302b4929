// The files of the cache. Each is a checksum, then its content. The checksum also fails for another salt.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digestOf } from "../read/facts.js";

export function cacheFolder(root: string): string {
  return join(root, "node_modules/.cache/gfgen");
}

export class CacheFiles {
  readonly #folder: string;

  constructor(root: string) {
    this.#folder = cacheFolder(root);
  }

  load(name: string, salt: string): Buffer | undefined {
    try {
      const bytes = readFileSync(join(this.#folder, name));
      const lineEnd = bytes.indexOf("\n");
      const content = bytes.subarray(lineEnd + 1);
      const isSound = bytes.toString("latin1", 0, lineEnd) === checksumOf(name, salt, content);
      return isSound ? content : undefined;
    } catch {
      return undefined;
    }
  }

  /** Only under the project's lock. */
  store(name: string, salt: string, content: Buffer): void {
    const temporary = join(this.#folder, "writing");
    const firstLine = Buffer.from(`${checksumOf(name, salt, content)}\n`);
    try {
      mkdirSync(this.#folder, { recursive: true });
      rmSync(temporary, { force: true });
      writeFileSync(temporary, Buffer.concat([firstLine, content]));
      renameSync(temporary, join(this.#folder, name));
    } catch {
      // The next run does the work again.
    }
  }
}

function checksumOf(name: string, salt: string, content: Buffer): string {
  return digestOf(name + salt + digestOf(content));
}
