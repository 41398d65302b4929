// A project's model as either reader gives it, in a form that can be compared.
import { ctrlOptionsFrom } from "../../src/cli/project.js";
import { readApi } from "../../src/generate/read-api.js";
import { readContextFor } from "../../src/generate/run.js";
import { operationId, operationsOf } from "../../src/model/api.js";
import { Diagnostics } from "../../src/model/diagnostic.js";
import { alternativesOf, type Shape, type Types, unionOf } from "../../src/model/shape.js";
import { RealDisk } from "../../src/read/real-disk.js";
import { sourceFolders } from "../../src/read/typescript/candidates.js";

/** Deep enough to go round each recursive type more than once. */
const DEPTH = 5;

export async function readModel(root: string, checkerOnly: boolean, settings = {}) {
  const options = ctrlOptionsFrom(root, settings);
  const diagnostics = new Diagnostics();
  let usedChecker = false;
  const reading = { checkerOnly, onChecker: () => (usedChecker = true) };
  const disk = new RealDisk();
  const context = readContextFor(options, disk, diagnostics);
  const { modules, types } = (
    await readApi(sourceFolders(options, disk), options, context, reading)
  ).api;
  const operations = operationsOf(modules).map((placed) => [
    operationId(placed),
    {
      req: unfold(placed.operation.req.shape, types, DEPTH),
      res: unfold(placed.operation.res.shape, types, DEPTH),
    },
  ]);
  const errors = diagnostics.failed ? diagnostics.all.map(({ message }) => message) : [];
  return { usedChecker, errors, operations: Object.fromEntries(operations) };
}

/**
 * Follows references and sorts unions: names for types, and the order of members, carry no meaning.
 */
function unfold(shape: Shape, types: Types, depth: number): unknown {
  if (depth === 0) return "...";
  const reduced = unionOf(alternativesOf(shape, types));
  const inner = (child: Shape) => unfold(child, types, depth - 1);
  if (reduced.kind === "union") {
    const members = new Map(
      reduced.members.map((member) => unfold(member, types, depth)).map((one) => [spell(one), one]),
    );
    return members.size === 1
      ? [...members.values()][0]
      : [...members.keys()].sort().map((key) => members.get(key));
  }
  if (reduced.kind === "list") {
    return {
      ...reduced,
      items: reduced.items.map(inner),
      rest: reduced.rest && inner(reduced.rest),
    };
  }
  if (reduced.kind === "events") return { events: inner(reduced.item) };
  if (reduced.kind !== "object") return reduced;
  return {
    fields: reduced.fields.map(({ key, shape: own, optional, notes, position }) => ({
      key,
      shape: inner(own),
      optional,
      notes,
      position,
    })),
    rest: reduced.rest && { keys: inner(reduced.rest.keys), shape: inner(reduced.rest.shape) },
  };
}

function spell(value: unknown) {
  return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}n` : item));
}
