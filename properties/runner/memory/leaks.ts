import { entryPointOf } from '../../../vectors/calls.js';
import { MEMORY_RULE } from '../../../vectors/rules.js';
import { int } from '../../../vectors/value.js';
import { viaOf, type Failure } from '../../answers/trial-result.js';
import type { MarkedCase } from '../../cases/marks/mark-case.js';
import { LEAK, NOT_SENT, RIGHT } from '../../gate/outcomes.js';
import { caseId } from '../../gate/results.js';
import { grouped } from '../../show/counts.js';
import { CostlyParts } from '../costly-parts.js';
import type { LeavingOut } from '../leaving-out.js';
import { rarestNeedOf } from '../needs.js';
import { owns } from '../plan.js';
import type { Recorder } from '../recorder.js';
import type { Run } from '../run.js';
import { failedTrial } from '../trial.js';
import { groupsOf, type Sample } from './groups.js';
import { growthOf, HEAP, lastingGrowthOf, RESIDENT, type Gauge } from './growth.js';

/** The search ends after so many short measurements, or so many long ones, so that its requests are bounded. */
const BUDGET = { short: 300, long: 8 };
const EFFORT_OF_MEASURING = 40;

/** Repeats whole groups of cases, and halves a group that grows, so that a run without leaks pays little. */
export async function searchForLeaks(run: Run, recorder: Recorder, leavingOut: LeavingOut): Promise<void> {
  const { plan, identity, examiner } = run;
  if (!identity.features.includes('memory') || plan.selected?.has(MEMORY_RULE) === false) return;
  // Memory that earlier cases have freed would hide the growth.
  await examiner.restart();
  const search = new LeakSearch(run, recorder, leavingOut);
  for (const [index, group] of groupsOf(run.vectorCases, examiner.calls).entries()) {
    const sound = await search.among(group);
    for (const sample of group.filter(({ origin }) => !recorder.entryOf(origin.id)))
      recorder.add(sample.origin, sample.input, sound.includes(sample) ? RIGHT : NOT_SENT);
    for (const { input } of owns(plan, index) ? sound : [])
      recorder.tally.addPass(MEMORY_RULE, entryPointOf(viaOf(input.marks)));
  }
  await examiner.restart();
}

class LeakSearch {
  readonly #leakingParts = new CostlyParts();
  readonly #left = { ...BUDGET };
  /** `native`: the runtime's own figure does not see all that the implementation allocates. */
  readonly #gauges: readonly Gauge[];

  constructor(
    private readonly run: Run,
    private readonly recorder: Recorder,
    private readonly leavingOut: LeavingOut,
  ) {
    this.#gauges = run.identity.features.includes('native') ? [HEAP, RESIDENT] : [HEAP];
  }

  /** Returns the samples that were measured and keep nothing. */
  async among(samples: readonly Sample[]): Promise<Sample[]> {
    for (const gauge of this.#gauges) await this.#bisect(samples, gauge);
    return this.#isSpent ? [] : samples.filter(this.#isToMeasure);
  }

  readonly #isToMeasure = ({ origin, input }: Sample): boolean =>
    !this.recorder.entryOf(origin.id) &&
    ![this.run.crashingParts, this.#leakingParts].some((parts) => this.leavingOut.leavesOut(origin, input, parts));

  get #isSpent(): boolean {
    return this.#left.short <= 0 || this.#left.long <= 0;
  }

  async #bisect(all: readonly Sample[], gauge: Gauge): Promise<void> {
    const samples = all.filter(this.#isToMeasure);
    const [first, second] = samples;
    if (!first || this.#isSpent) return;
    this.#left.short--;
    const inputs = samples.map(({ input }) => input);
    const bytes = await this.#measure(inputs, gauge, growthOf);
    if (bytes === 0) return;
    if (!second) return this.#confirm(first, gauge, bytes);
    await this.#bisect(samples.slice(0, samples.length >> 1), gauge);
    await this.#bisect(samples.slice(samples.length >> 1), gauge);
  }

  /** Only long rounds tell a leak from a cache. They are spared where the same part leaks at another entry point. */
  async #confirm({ origin, input }: Sample, gauge: Gauge, growth: number): Promise<void> {
    const suspect = this.#leakingParts.suspectIn(input);
    if (!suspect) this.#left.long--;
    const failure = this.#failureOf(
      input,
      gauge,
      suspect ? growth : await this.#measure([input], gauge, lastingGrowthOf),
    );
    if (!failure) return;
    this.recorder.addFailure(failedTrial(failure, origin));
    const isChange = this.leavingOut.isChange(origin, input, LEAK);
    this.#leakingParts.add(input, suspect ?? (await rarestNeedOf(failure, this.run)), isChange);
  }

  #failureOf(input: MarkedCase, gauge: Gauge, bytes: number): Failure | undefined {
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
      retry: async (other) => ({
        passed: [],
        failure: this.#failureOf(other, gauge, await this.#measure([other], gauge, growthOf)),
      }),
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
    const id = caseId('process', `leak#${this.recorder.crashes.length}`);
    this.recorder.addCrash(failedTrial(failure, { kind: 'vector', name: MEMORY_RULE, id }));
    return 0;
  }
}
