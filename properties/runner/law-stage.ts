import { createHash } from 'node:crypto';
import { sample } from 'fast-check';
import type { Case } from '../cases/case.js';
import { steer } from '../cases/steer.js';
import { LAWS } from '../laws/index.js';
import type { Law } from '../laws/law.js';
import { tryLaw } from './judging/law-trial.js';
import type { Failure, TrialResult } from './judging/trial-result.js';
import type { Trial } from './pipeline.js';
import type { Run } from './run.js';

/** A block is this many cases of one law. It has a seed of its own, and is the unit that shards share out. */
const BLOCK_CASES = 25;

interface LawTrial extends Trial {
  readonly law: Law;
  readonly block: number;
}

/** Runs the laws in turn, a block of each at a time, so that a longer run begins with the cases of a shorter one. */
export class LawStage {
  /** The `--runs` that reaches every case settled so far. */
  runsReached = 0;
  readonly #laws: readonly Law[];
  readonly #deadline: number;
  #caughtUpTo = 0;

  constructor(
    private readonly run: Run,
    startedAt: number,
  ) {
    this.#laws = LAWS.filter((law) => run.plan.differential || !law.isDifferential);
    this.#deadline = startedAt + (run.plan.durationMs ?? Infinity);
  }

  runAll(): Promise<void> {
    const { run } = this;
    return run.inOrder(this.#trials(0, Infinity, true), (trial, result) => {
      run.tally.add(result, 'generated', trial.law.rule);
      this.runsReached = trial.origin.runs ?? 0;
      run.plan.onProgress?.(run.tally.cases);
      return result.failure && this.#blame(trial, result.failure);
    });
  }

  async #blame({ block, origin }: LawTrial, failure: Failure): Promise<void> {
    const { run } = this;
    if (run.plan.shard && run.plan.durationMs === undefined) {
      if ('rule' in (await run.triage.explain(failure))) return;
      await this.#catchUp(block);
    }
    await run.triage.attribute(failure, origin);
  }

  /**
   * Blame depends on what was found before. A shard that meets something new first runs the earlier blocks of the
   * other shards, uncounted, so that it blames just as the whole run would.
   */
  async #catchUp(block: number): Promise<void> {
    const { run } = this;
    const trials = this.#trials(this.#caughtUpTo, block, false);
    this.#caughtUpTo = block;
    await run.inOrder(trials, async ({ origin }, { failure }) => {
      if (failure) await run.triage.attribute(failure, origin);
    });
  }

  *#trials(firstBlock: number, endBlock: number, ownBlocks: boolean): Generator<LawTrial> {
    const { seed, runs } = this.run.plan;
    for (let block = firstBlock; block < endBlock && performance.now() < this.#deadline; block++) {
      const round = Math.floor(block / this.#laws.length);
      const lawIndex = block % this.#laws.length;
      const count = Math.min(BLOCK_CASES, runs - round * BLOCK_CASES);
      if (count <= 0) return;
      // Offset by the round, or a shard could get the same laws every time.
      if (this.run.owns(round + lawIndex) !== ownBlocks) continue;
      const law = this.#laws[lawIndex] as Law;
      const blockSeed = createHash('sha1').update(`${seed} ${law.id} ${round}`).digest().readInt32LE();
      const origin = { kind: 'law', name: law.id, runs: round * BLOCK_CASES + count } as const;
      for (const testCase of sample(law.inputs, { seed: blockSeed, numRuns: count })) {
        yield { law, block, origin, run: () => this.#try(law, testCase) };
      }
    }
  }

  #try(law: Law, testCase: Case): Promise<TrialResult> {
    const { findings, tally, examiner } = this.run;
    const input = steer(testCase, findings.open);
    return input && tally.isSelected(input.marks, law.rule)
      ? tryLaw(law, input, examiner)
      : Promise.resolve({ passed: [] });
  }
}
