import { USER_RULE } from '../../vectors/rules.js';
import type { Examiner } from '../judge/examiner.js';
import { hasPassed, type Failure, type TrialResult } from '../judge/trial-result.js';
import type { Origin } from '../judge/trial.js';
import { plainVersions } from '../shrinking/plain-versions.js';
import { Experiments } from './experiments.js';
import { explain, type Explanation } from './explain.js';
import { Investigator } from './investigate.js';
import { holds, type Problem } from './problem.js';
import { sequenceProblem } from './sequence.js';
import { isIncidental } from './shrink.js';
import type { VectorIndex } from './vector-index.js';

/** One case can hold several bugs. */
const MAX_ROUNDS = 4;

export interface Attribution extends Partial<Explanation> {
  /** What the case gave on a new process, where that is not what it gave at first. */
  readonly afresh?: TrialResult;
}

/** Finds the problem behind each failure. docs/architecture.md explains how. */
export class Blame {
  readonly experiments: Experiments;
  readonly #investigator: Investigator;
  /** For each problem, the parts that its failures have been tried without. */
  readonly #tried = new Map<Problem, Set<string>>();

  constructor(
    examiner: Examiner,
    private readonly vectors: VectorIndex,
  ) {
    this.experiments = new Experiments(examiner);
    this.#investigator = new Investigator(this.experiments, vectors, (failure, origin) =>
      this.#afterOthers(failure, origin, true),
    );
  }

  get problems(): readonly Problem[] {
    return this.experiments.problems;
  }

  async attribute(failure: Failure, origin: Origin): Promise<Attribution> {
    const { experiments } = this;
    if (failure.standsAlone && origin.kind === 'user vector') return this.#standingAlone(failure, origin);
    const isBreakdown = failure.answer.kind === 'breakdown';
    const failsAlike = (result: TrialResult): boolean =>
      result.failure?.mismatch.explanation === failure.mismatch.explanation;
    // What a fixed case gives is recorded, so it must not be an earlier request's doing.
    const isRecorded = origin.kind !== 'law';
    const isSteady = !isBreakdown && (!isRecorded || failsAlike(await failure.retry(failure.input)));
    const known = isSteady ? await explain(failure, this.problems, origin.rule) : failure;
    const isExplained = 'problem' in known && !(isRecorded && known.problem.sequence);
    const needsMore = isExplained && (await this.#needsMore(failure, known.problem));
    if (isExplained && !needsMore) return known;

    const lasts = isSteady && (isRecorded || !!(await failure.retry(failure.input)).failure);
    await experiments.examiner.restart();
    const afresh = await experiments.careful(failure).retry(failure.input);
    if (!afresh.failure) return { afresh, ...(hasPassed(afresh) && (await this.#afterOthers(failure, origin, lasts))) };
    if (needsMore) await this.#investigator.investigate(afresh.failure, origin);
    const explanation = await this.#explainFully(afresh.failure, origin);
    return failsAlike(afresh) ? explanation : { ...explanation, afresh };
  }

  async #explainFully(failure: Failure, origin: Origin): Promise<Explanation> {
    const { experiments } = this;
    let problem: Problem | undefined;
    for (let round = 0; ; round++) {
      const rest = await explain(experiments.careful(failure), experiments.stateless, origin.rule);
      if ('problem' in rest) return rest;
      if (problem && round === MAX_ROUNDS) return { problem, clearsRule: false };
      problem = await this.#investigator.investigate(rest, origin);
    }
  }

  /**
   * Whether the failure needs a part that the problem's own case lacks: with all that the problem needs still in
   * it, it passes once that part is plain. Then it may be a second bug. Each part is tried once for a problem.
   */
  async #needsMore({ input, retry, standsAlone }: Failure, problem: Problem): Promise<boolean> {
    if (standsAlone || problem.sequence || problem.failure.mismatch.rule || !holds(input, problem)) return false;
    const { marks } = problem.failure.input;
    const tried = this.#tried.get(problem) ?? new Set([...marks.rules, ...marks.traits]);
    this.#tried.set(problem, tried);
    const untried = [...input.marks.rules, ...input.marks.traits].filter(
      (part) => !tried.has(part) && !isIncidental(part),
    );
    const isRarer = (part: string): boolean =>
      this.vectors.commonness(part) < this.vectors.commonness(problem.needs[0] ?? '');
    for (const part of untried.filter(isRarer)) {
      tried.add(part);
      const versions = [...plainVersions(input, part)].filter((version) => holds(version, problem));
      const results = await Promise.all(versions.map(retry));
      if (results.length > 0 && results.every(hasPassed)) return true;
    }
    return false;
  }

  async #standingAlone(failure: Failure, origin: Origin): Promise<Explanation> {
    const rule = origin.rule ?? USER_RULE.id;
    const known = this.problems.find(
      (problem) => problem.origin.kind === origin.kind && problem.origin.name === origin.name,
    );
    const problem =
      known ?? (await this.#investigator.add({ rule, failure, origin, needs: [`the vector ${origin.name}`] }));
    return { problem, clearsRule: false };
  }

  async #afterOthers(failure: Failure, origin: Origin, lasts: boolean): Promise<Explanation | undefined> {
    const problem = await sequenceProblem(failure, origin, lasts, this.experiments, this.vectors);
    return problem && { problem, clearsRule: true };
  }
}
