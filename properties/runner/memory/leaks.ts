import { entryPointOf } from '../../../vectors/entry-points.js';
import { EDITION, MEMORY_RULE } from '../../../vectors/rules.js';
import { int } from '../../../vectors/value.js';
import { viaOf, type Failure } from '../../answers/trial-result.js';
import type { MarkedCase } from '../../cases/marks/mark-case.js';
import { grouped } from '../../report/wording.js';
import { replayTrials } from '../fixed-trials.js';
import { Hazards } from '../hazards.js';
import { Judging } from '../judge.js';
import { rarestNeedOf } from '../needs.js';
import { owns } from '../options.js';
import type { Run } from '../run.js';
import { failedCase, type Origin, type Trial } from '../trial.js';
import { groupsOf, type Sample } from './groups.js';
import { growthOf, HEAP, lastingGrowthOf, RESIDENT, type Gauge } from './growth.js';

/** The search ends after so many short measurements, or so many long ones, so that its requests are bounded. */
const BUDGET = { short: 300, long: 8 };
const EFFORT_OF_MEASURING = 40;

/** Repeats whole groups of cases, and halves a group that grows, so that a run without leaks pays little. */
export async function searchForLeaks(run: Run, judged: Judging): Promise<void> {
  const { plan, identity, examiner, hazards } = run;
  if (!identity.features.includes('memory') || plan.selected?.has(MEMORY_RULE) === false) return;
  // Memory that earlier cases have freed would hide the growth.
  await examiner.restart();
  const search = new LeakSearch(run, judged);
  for (const trial of replayTrials(run, (rule) => rule === MEMORY_RULE)) await search.replay(trial);
  for (const [index, group] of groupsOf(run.vectors, examiner.calls).entries()) {
    const sound = await search.among(group.filter(({ input }) => !hazards.foundIn(input)));
    for (const { input } of owns(plan, index) ? sound : [])
      judged.tally.addPass(MEMORY_RULE, entryPointOf(viaOf(input.marks)));
  }
  await examiner.restart();
}

class LeakSearch {
  readonly #leaks = new Hazards();
  readonly #left = { ...BUDGET };
  /** `native`: the runtime's own figure does not see all that the implementation allocates. */
  readonly #gauges: readonly Gauge[];

  constructor(
    private readonly run: Run,
    private readonly judged: Judging,
  ) {
    this.#gauges = run.identity.features.includes('native') ? [HEAP, RESIDENT] : [HEAP];
  }

  /** A listed leak is taken for mended only after long rounds. */
  async replay({ input, origin }: Trial): Promise<void> {
    for (const gauge of this.#gauges) if (await this.#confirm(input, origin, gauge)) return;
    if (origin.replays) this.judged.mended.add(origin.replays);
  }

  /** Returns the samples that were measured and keep nothing. */
  async among(samples: readonly Sample[]): Promise<Sample[]> {
    for (const gauge of this.#gauges) await this.#bisect(samples, gauge);
    return this.#isSpent ? [] : samples.filter(({ input }) => !this.#leaks.foundIn(input));
  }

  get #isSpent(): boolean {
    return this.#left.short <= 0 || this.#left.long <= 0;
  }

  async #bisect(all: readonly Sample[], gauge: Gauge): Promise<void> {
    const samples = all.filter(({ input }) => !this.#leaks.foundIn(input));
    const [first, second] = samples;
    if (!first || this.#isSpent) return;
    this.#left.short--;
    if (
      (await this.#measure(
        samples.map(({ input }) => input),
        gauge,
        growthOf,
      )) === 0
    )
      return;
    if (second) {
      await this.#bisect(samples.slice(0, samples.length >> 1), gauge);
      await this.#bisect(samples.slice(samples.length >> 1), gauge);
    } else if (!this.#leaks.spreadTo(first.input)) {
      this.#left.long--;
      await this.#confirm(first.input, { kind: 'vector', name: first.name, edition: EDITION }, gauge);
    }
  }

  async #confirm(input: MarkedCase, origin: Origin, gauge: Gauge): Promise<boolean> {
    const failure = await this.#failureOf(input, gauge, lastingGrowthOf);
    if (!failure) return false;
    this.judged.failures.push(failedCase(failure, origin));
    this.#leaks.add(input, await rarestNeedOf(failure, this.run));
    return true;
  }

  async #failureOf(input: MarkedCase, gauge: Gauge, measure: typeof growthOf): Promise<Failure | undefined> {
    const bytes = await this.#measure([input], gauge, measure);
    if (bytes === 0) return undefined;
    const texts = ['no memory kept', `about ${grouped(bytes)} bytes kept a call`] as const;
    return {
      ...{ input, request: this.run.examiner.requestFor(input), expected: [], earlier: () => [] },
      answer: { kind: 'value', value: int(bytes) },
      mismatch: {
        rule: MEMORY_RULE,
        isHarmless: true,
        explanation: `it keeps about ${grouped(bytes)} bytes of memory at each call`,
        texts,
      },
      retry: async (other) => ({ passed: [], failure: await this.#failureOf(other, gauge, growthOf) }),
      effortOfAsking: EFFORT_OF_MEASURING,
    };
  }

  async #measure(inputs: readonly MarkedCase[], gauge: Gauge, measure: typeof growthOf): Promise<number> {
    const { examiner } = this.run;
    const requests = inputs.map((input) => examiner.requestFor(input));
    const growth = await measure(examiner.implementation, requests, gauge);
    if (typeof growth === 'number') return growth;
    // Each of these was answered before, so it is earlier calls that ended the adapter.
    examiner.noteBreakdown(growth);
    const input = inputs.at(-1) as MarkedCase;
    const failure: Failure = {
      ...{ input, request: examiner.requestFor(input), expected: [], answer: growth, retry: examiner.tryCase },
      mismatch: { isHarmless: true, explanation: 'it gave no answer when calls were repeated' },
      earlier: () => [...requests, ...requests],
    };
    this.judged.crashes.push(failedCase(failure, { kind: 'vector', name: MEMORY_RULE, edition: EDITION }));
    return 0;
  }
}
