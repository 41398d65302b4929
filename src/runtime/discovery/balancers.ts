import { pickByWeight } from "../weights.js";

/** An address that a call could go to. It is the same object for as long as it is listed. */
export interface Candidate {
  /** As `10.0.0.5:8000`. */
  readonly address: string;
  /** 1 if it registered none. */
  readonly weight: number;
  /** This process's calls to it that have not been answered. */
  readonly inFlight: number;
  readonly metadata: Readonly<Record<string, unknown>>;
}

/** Returns one of the candidates, of which there is at least one. */
export type Balancer = (candidates: readonly Candidate[]) => Candidate | undefined;

/** Whichever has waited longest, which stays fair as instances come and go. */
export function roundRobin(): Balancer {
  const turns = new WeakMap<Candidate, number>();
  let turn = 0;
  return (candidates) => {
    const next = candidates.reduce((best, one) =>
      (turns.get(one) ?? 0) < (turns.get(best) ?? 0) ? one : best,
    );
    turns.set(next, ++turn);
    return next;
  };
}

export function random(): Balancer {
  return (candidates) => candidates[Math.floor(Math.random() * candidates.length)];
}

/** At random, in proportion to their weights. One of 0 is picked only if all are. */
export function weighted(): Balancer {
  return pickByWeight;
}

/** Whichever has the fewest calls in flight, and of those each in turn. */
export function leastConnections(): Balancer {
  const inTurn = roundRobin();
  return (candidates) => {
    const fewest = Math.min(...candidates.map(({ inFlight }) => inFlight));
    return inTurn(candidates.filter(({ inFlight }) => inFlight === fewest));
  };
}

export function pick<One extends Candidate>(balancer: Balancer, candidates: readonly One[]): One {
  const chosen = balancer([...candidates]);
  const known = candidates.find((one) => one === chosen);
  if (known) return known;
  throw new TypeError("A balancer must return one of the candidates that it is given");
}
