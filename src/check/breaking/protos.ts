// Rpcs are matched by their full names, and what they carry by its place in them, whatever it is called.
import type { Finding, Found } from "../../model/finding.js";
import { type Protos, type ProtoType, typeNamed } from "../../model/proto.js";
import { rpcId } from "../../model/proto-names.js";
import { allRpcs, type Whole } from "../../model/whole.js";
import { compareTypes } from "./proto-types.js";

export function compareProtos(before: Whole, after: Whole): Finding[] {
  const current = new Map(allRpcs(after).map((one) => [rpcId(one), one]));
  const compared = new Set<ProtoType>();
  const ofRpcs = allRpcs(before).flatMap((old) => {
    const operation = rpcId(old);
    const now = current.get(operation);
    if (!now) {
      return {
        id: "removed-operation",
        message: `the rpc ${old.rpc.name} is gone`,
        at: old.rpc.position,
        operation,
      } as const;
    }

    const found: Found[] = [];
    if (old.rpc.idempotent && !now.rpc.idempotent) {
      const message = `${now.rpc.name} is no longer idempotent, and its clients may send it twice`;
      found.push({ id: "changed-idempotency", message, at: now.rpc.position });
    }
    for (const [end, direction] of [
      ["req", "request"],
      ["res", "response"],
    ] as const) {
      const [was, is] = [old.rpc[end], now.rpc[end]];
      if (was.stream !== is.stream) {
        const message = `the ${direction} of ${now.rpc.name} is ${is.stream ? "now" : "no longer"} a stream`;
        found.push({ id: "changed-streaming", message, at: is.position });
      }
      const types = [typeNamed(old.protos, was.type), typeNamed(now.protos, is.type)] as const;
      found.push(...compareTypes(types, [old.protos, now.protos], direction, compared));
    }
    return found.map((one) => ({ ...one, operation }));
  });

  // Others may store or send a message that no rpc here uses.
  const ofOthers = before.grpc.flatMap(({ protos }) =>
    ownTypes(protos).flatMap((old) => {
      const heirs = after.grpc
        .map((one) => one.protos)
        .find(({ types }) => types.has(old.fullName));
      if (!heirs || compared.has(old)) return [];
      const found = compareTypes(
        [old, typeNamed(heirs, old.fullName)],
        [protos, heirs],
        undefined,
        new Set(),
      );
      return found.map((one) => ({ ...one, operation: old.fullName }));
    }),
  );
  return [...ofRpcs, ...ofOthers];
}

function ownTypes({ files }: Protos): ProtoType[] {
  return files.filter(({ own }) => own).flatMap(({ types }) => types);
}
