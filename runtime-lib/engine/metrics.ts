import type { Operation, Reply } from "./operation.js";

export interface Tally {
  step: Reply["step"];
  status: number;
  count: number;
  ms: number;
}

/** Calls by operation, step and status. */
export class Metrics {
  readonly tallies = new Map<Operation, Tally[]>();

  count(operation: Operation, { step, status }: Reply, ms: number): void {
    const tallies = this.tallies.get(operation) ?? [];
    for (const tally of tallies) {
      if (tally.status !== status || tally.step !== step) continue;
      tally.count++;
      tally.ms += ms;
      return;
    }
    this.tallies.set(operation, [...tallies, { step, status, count: 1, ms }]);
  }
}
