// Every type that an operation reaches must be able to travel.
import type { Diagnostics, Position } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { isInstalled } from "../model/paths.js";
import { alternativesOf, type Shape, type Types, wireName } from "../model/shape.js";
import { describeVisit, positionsOf, type Visit } from "../model/walk.js";

export function checkShapes(
  visits: readonly Visit[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  // A class from a package can have hundreds of methods. One error for the user's line is enough.
  const reported = new Set<string>();
  const cannotTravel = (visit: Visit, what: string, help: string): void => {
    const at = editablePosition(visit, types);
    const message = `${describeVisit(visit, types)} cannot travel over HTTP: it is ${what}`;
    const place = JSON.stringify(at);
    if (!reported.has(place)) diagnostics.add({ code: "unsupported-type", message, at, help });
    reported.add(place);
  };

  for (const visit of visits) {
    const { shape, field, parent } = visit;
    if (shape.kind === "unsupported" && !shape.reported) {
      cannotTravel(visit, shape.what, shape.help);
    }
    const needsValue = field ? !field.optional : parent === undefined;
    if (needsValue && alternativesOf(shape, types).length === 0) {
      cannotTravel(
        visit,
        "never",
        "no value has this type; look for an intersection whose sides disagree",
      );
    }
    if (shape.kind !== "object") continue;
    for (const [name, [first, second]] of groupBy(shape.fields, wireName)) {
      if (!second) continue;
      diagnostics.add({
        code: "name-clash",
        message: `${first.key} and ${second.key} of ${describeVisit(visit, types)} are both "${name}" on the wire`,
        at: second.position ?? editablePosition(visit, types),
        related: first.position,
        help: "give one of them another @name",
      });
    }
  }
}

/** `toJSON` goes one way only: nothing says how to make the class again from what it gave. */
export function checkNoClasses(
  requests: readonly Visit[],
  types: Types,
  diagnostics: Diagnostics,
): void {
  const classesIn = (shape: Shape): string[] => {
    if (shape.kind === "union") return shape.members.flatMap(classesIn);
    const type = shape.kind === "ref" ? types.get(shape.id) : undefined;
    return type ? [type.serializes ?? classesIn(type.shape)].flat() : [];
  };
  if (![...types.values()].some(({ serializes }) => serializes !== undefined)) return;
  for (const visit of requests) {
    // Each use is reported where it is written, and not again in the alias or the class behind it.
    const isUse = visit.id === undefined && visit.parent?.shape.kind !== "union";
    const [name] = isUse ? classesIn(visit.shape) : [];
    if (name === undefined) continue;
    diagnostics.add({
      code: "unsupported-type",
      message: `${describeVisit(visit, types) || name} cannot travel in a request: it is of type ${name}, which cannot be made from JSON`,
      at: editablePosition(visit, types),
      help: `use the type that its toJSON gives, and make the ${name} in the handler`,
    });
  }
}

/** The nearest declaration on the way to a visit that is the user's to change. */
function editablePosition(visit: Visit, types: Types): Position | undefined {
  const positions = positionsOf(visit, types);
  const named = visit.shape.kind === "ref" ? types.get(visit.shape.id)?.position : undefined;
  return positions.find(({ file }) => !isInstalled(file)) ?? positions[0] ?? named;
}
