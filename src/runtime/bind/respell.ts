// Names match exactly, and then ignoring case and separators.
import { foldName } from "../names.js";
import type { ObjectNode } from "../wire/link.js";
import { type Dictionary, getKey, setKey } from "../wire/objects.js";
import type { Budget } from "./budget.js";
import { MOST_NAMED_KEYS, TABLE_ENTRY } from "./memory.js";

/** The declared names. It must be the same object each time, since what is made from it is kept. */
interface Names {
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** A longer key is no spelling of a name, and folding it would take many times its size. */
const LONGEST_SPELLING = 1024;

const spellings = new WeakMap<Names, ReadonlyMap<string, string>>();

/** `sent` with each loosely spelled key under its declared name; the same object if it has none. */
export function respell(sent: Dictionary, names: Names, budget?: Budget): Dictionary {
  let copy: Dictionary | undefined;
  const keys = Object.keys(sent);
  for (const key of keys) {
    if (names.has(key) || key.length > LONGEST_SPELLING) continue;
    const name = spellingsOf(names).get(foldName(key));
    if (name === undefined || getKey(sent, name) !== undefined) continue;
    // A small copy is soon collected.
    if (!copy && keys.length > MOST_NAMED_KEYS) budget?.spend(keys.length * TABLE_ENTRY);
    copy ??= { ...sent };
    setKey(copy, name, sent[key]);
    delete copy[key];
  }
  return copy ?? sent;
}

/** Beside an index signature, every key has a meaning of its own. */
export function respellFor(node: ObjectNode, sent: Dictionary, budget?: Budget): Dictionary {
  return node.rest ? sent : respell(sent, node.names, budget);
}

function spellingsOf(names: Names): ReadonlyMap<string, string> {
  const known =
    spellings.get(names) ??
    new Map([...names.keys()].reverse().map((name) => [foldName(name), name]));
  spellings.set(names, known);
  return known;
}
