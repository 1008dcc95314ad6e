import type { Breakdown } from '../implementations/implementation.js';

const LIMITS: Record<Breakdown['cause'] | 'stray', number> = { hang: 40, crash: 400, protocol: 400, stray: 10 };

/** Ends a run that would otherwise go on restarting its adapter. */
export class StoppedEarly extends Error {
  override readonly name = 'StoppedEarly';
}

/** Keeps the time that a run spends on timeouts and restarts bounded. */
export class BreakdownBudget {
  readonly #spent = { hang: 0, crash: 0, protocol: 0, stray: 0 };

  /** A stray breakdown is one that no case causes by itself. */
  spend({ cause, message }: Breakdown, isStray = false): void {
    const account = isStray ? 'stray' : cause;
    if (++this.#spent[account] >= LIMITS[account]) {
      throw new StoppedEarly(`the adapter broke down ${LIMITS[account]} times; the last time it ${message}`);
    }
  }
}
