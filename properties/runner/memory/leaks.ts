import { entryPointOf } from '../../../vectors/entry-points.js';
import { MEMORY_RULE, ruleById } from '../../../vectors/rules.js';
import { int } from '../../../vectors/value.js';
import type { Vector } from '../../../vectors/vector.js';
import { investigate } from '../../blame/investigate.js';
import { hasNeedsOf, spoilsEverything, type Problem } from '../problem.js';
import { recall } from '../../blame/remembered.js';
import { viaOf, type Failure, type TrialResult } from '../../answers/trial-result.js';
import type { MarkedCase } from '../../cases/marks/mark-case.js';
import { grouped } from '../../report/wording.js';
import type { Run } from '../run.js';
import { groupsOf, type Sample } from './groups.js';
import { BrokeDown, growthOf, HEAP, lastingGrowthOf, RESIDENT, type Gauge } from './growth.js';

const edition = ruleById(MEMORY_RULE).since;
const MAX_LEAKS = 20;
const EFFORT_OF_MEASURING = 40;

/** Repeats whole groups of cases, and halves a group that grows, so that a run without leaks pays little. */
export class LeakSearch {
  readonly #gauges: readonly Gauge[];

  /** `isNative`: the runtime's own figure does not see all that the implementation allocates. */
  constructor(
    private readonly run: Run,
    isNative: boolean,
  ) {
    this.#gauges = isNative ? [HEAP, RESIDENT] : [HEAP];
  }

  async search(vectors: readonly Vector[]): Promise<void> {
    const { examiner, experiments, gate, state, ledger } = this.run;
    // Memory that earlier cases have freed would hide the growth.
    await examiner.restart();
    await recall(
      { [MEMORY_RULE]: gate.baseline.failures[MEMORY_RULE] ?? {} },
      () => this.#judgeAgain,
      experiments,
      state,
    );
    for (const [index, group] of groupsOf(vectors, examiner.calls).entries()) {
      const safe = group.filter(({ input }) => !experiments.fatalIn(input));
      try {
        for (const gauge of this.#gauges) await this.#searchGroup(safe, gauge);
        for (const { input } of this.run.owns(index) ? this.#withoutLeaks(safe) : [])
          ledger.tally.addPass(MEMORY_RULE, entryPointOf(viaOf(input.marks)));
      } catch (error) {
        if (!(error instanceof BrokeDown) || !safe[0]) throw error;
        await this.#noteBreakdown(error, safe.at(-1) ?? safe[0]);
      }
    }
  }

  get #leaks(): Problem[] {
    return this.run.experiments.problems.filter(({ rule }) => rule === MEMORY_RULE);
  }

  #withoutLeaks(samples: readonly Sample[]): Sample[] {
    const holds = (leak: Problem, input: MarkedCase): boolean =>
      (leak.needs.length > 0 || spoilsEverything(leak)) &&
      hasNeedsOf(leak, input) &&
      [...leak.failsVia].some((via) => entryPointOf(via) === entryPointOf(viaOf(input.marks)));
    const leaks = this.#leaks;
    return samples.filter(({ input }) => !leaks.some((leak) => holds(leak, input)));
  }

  async #searchGroup(all: readonly Sample[], gauge: Gauge): Promise<void> {
    const { examiner } = this.run;
    const samples = this.#withoutLeaks(all);
    const [first, second] = samples;
    if (!first || this.#leaks.length >= MAX_LEAKS) return;
    const requests = samples.map(({ input }) => examiner.requestFor(input));
    if ((await growthOf(examiner.implementation, requests, gauge)) === 0) return;
    if (!second) return this.#investigate(first, gauge);
    await this.#searchGroup(samples.slice(0, samples.length >> 1), gauge);
    await this.#searchGroup(samples.slice(samples.length >> 1), gauge);
  }

  async #investigate({ name, input }: Sample, gauge: Gauge): Promise<void> {
    const { experiments, ledger, examiner } = this.run;
    const origin = { kind: 'vector', name } as const;
    const bytes = await lastingGrowthOf(examiner.implementation, examiner.requestFor(input), gauge);
    if (bytes === 0) return;
    const failure = this.#failure(input, bytes, gauge);
    const problem = await investigate({ failure, origin, peers: this.#leaks, isKnown: false }, experiments);
    if ('needs' in problem)
      ledger.noteFailure(
        { origin },
        failure,
        { id: '', entryPoint: entryPointOf(viaOf(input.marks)), edition },
        { problem, clearsRule: true },
      );
  }

  /** A listed leak is taken for mended only after long rounds. */
  readonly #judgeAgain = async (input: MarkedCase): Promise<TrialResult> => {
    const result = await this.#judge(input, this.#gauges);
    return result.failure ? result : this.#judge(input, this.#gauges, true);
  };

  async #judge(input: MarkedCase, gauges: readonly Gauge[], takesLong = false): Promise<TrialResult> {
    const { implementation } = this.run.examiner;
    const request = this.run.examiner.requestFor(input);
    try {
      for (const gauge of gauges) {
        const bytes = await (takesLong
          ? lastingGrowthOf(implementation, request, gauge)
          : growthOf(implementation, [request], gauge));
        if (bytes > 0) return { passed: [], failure: this.#failure(input, bytes, gauge) };
      }
      return { passed: [input.marks] };
    } catch (error) {
      if (!(error instanceof BrokeDown)) throw error;
      await this.#noteBreakdown(error, { name: MEMORY_RULE, input });
      return { passed: [] };
    }
  }

  #failure(input: MarkedCase, bytes: number, gauge: Gauge): Failure {
    const texts = ['no memory kept', `about ${grouped(bytes)} bytes kept a call`] as const;
    return {
      ...{ input, request: this.run.examiner.requestFor(input), expected: [], earlier: () => [] },
      answer: { kind: 'value', value: int(bytes) },
      mismatch: { rule: MEMORY_RULE, isHarmless: true, explanation: 'its memory grows with each call', texts },
      retry: (other) => this.#judge(other, [gauge]),
      effortOfAsking: EFFORT_OF_MEASURING,
    };
  }

  /** Each of these was answered before, so it is earlier calls that ended the adapter. */
  async #noteBreakdown({ breakdown, requests }: BrokeDown, { name, input }: Sample): Promise<void> {
    const { examiner, state, ledger } = this.run;
    const origin = { kind: 'vector', name } as const;
    const failure: Failure = {
      ...{ input, request: examiner.requestFor(input), expected: [], answer: breakdown, retry: examiner.tryCase },
      mismatch: { isHarmless: true, explanation: 'it gave no answer when calls were repeated' },
      earlier: () => [...requests, ...requests],
    };
    const problem = await state.problemOf({ failure, origin });
    if (problem) ledger.noteFailure({ origin }, undefined, { id: '', edition }, { problem, clearsRule: true });
  }
}
