import { needsServer } from '../../../vectors/calls.js';
import type { Request } from '../../../vectors/exchange.js';
import type { Breakdown, Implementation } from '../../implementations/implementation.js';

/** How memory is watched. */
export interface Gauge {
  readonly figure: 'heap' | 'resident';
  /** The least that a round has to add. */
  readonly step: number;
  /** The calls of each case in a round, in a group and alone. */
  readonly timesInGroup: number;
  readonly timesAlone: number;
  /** Whether the calls of a round may share one input. */
  readonly mayReuse: boolean;
}

/** The runtime's own figure is exact. */
export const HEAP: Gauge = { figure: 'heap', step: 8, timesInGroup: 1, timesAlone: 8, mayReuse: false };
/** The system's moves by pages, so it takes many calls. They are cheaper on one input. */
export const RESIDENT: Gauge = { figure: 'resident', step: 4096, timesInGroup: 64, timesAlone: 512, mayReuse: true };

const ROUNDS = 3;
/** A cache that is bounded below the sum of the first three stops growing before the last. */
const LONG_ROUNDS = [1000, 4000, 16_000, 32_000];
/** A cursor waits for the server at each call. */
const CURSOR_SLOWDOWN = 8;
const BEYOND_ANY_CACHE = 256 * 2 ** 20;

/** The bytes that each repetition keeps, or 0 unless every round grows. A first round loads what is loaded once. */
export function growthOf(
  adapter: Implementation,
  requests: readonly Request[],
  gauge: Gauge,
): Promise<number | Breakdown> {
  const times = requests.length > 1 ? gauge.timesInGroup : gauge.timesAlone;
  return growthOver(adapter, requests, gauge, Array<number>(ROUNDS + 1).fill(times));
}

/** The same over rounds so long that a bounded cache fills up, and a lazy collector has to run. */
export async function lastingGrowthOf(
  adapter: Implementation,
  requests: readonly Request[],
  gauge: Gauge,
): Promise<number | Breakdown> {
  // Most leaks show on one input too, which spares building it.
  const onOneInput = { ...gauge, mayReuse: true };
  const quick = [1, 1, 16].map((factor) => factor * gauge.timesAlone);
  const cheapest = (await growthOver(adapter, requests, onOneInput, quick)) === 0 ? gauge : onOneInput;
  return growthOver(adapter, requests, cheapest, [gauge.timesAlone, ...LONG_ROUNDS]);
}

async function growthOver(
  adapter: Implementation,
  requests: readonly Request[],
  gauge: Gauge,
  rounds: readonly number[],
): Promise<number | Breakdown> {
  const slowdown = requests.some(({ op, via }) => op === 'decode' && needsServer(via)) ? CURSOR_SLOWDOWN : 1;
  const rates: number[] = [];
  let before: number | undefined;
  for (const times of rounds.map((count) => Math.ceil(count / slowdown))) {
    const use = await adapter.repeat?.(requests, times, gauge.mayReuse);
    if (use?.kind === 'breakdown') return use;
    const now = use?.[gauge.figure];
    if (now === undefined) return 0;
    const grown = now - (before ?? now);
    const isFirst = before === undefined;
    before = now;
    if (isFirst) continue;
    const hasSlowed = rates.length > 0 && grown / times < Math.min(...rates) / 4;
    if (grown < Math.max(gauge.step, times) || hasSlowed) return 0;
    rates.push(grown / times);
    if (grown > BEYOND_ANY_CACHE) break;
  }
  return Math.round(rates.at(-1) ?? 0);
}
