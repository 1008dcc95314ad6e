import { REPEATABLE_RULE } from '../../vectors/rules.js';
import type { TrialResult } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { listedProblemsOf, type ListedProblem } from '../gate/baseline.js';
import { isLikeCase } from '../gate/search.js';
import { isFailing, NOT_SENT, RIGHT, SKIPPED, writeOutcomes } from '../gate/outcomes.js';
import { byId, caseId, kindOf, writeInputs } from '../gate/results.js';
import type { CaseResult, CasesOfRun, Results } from '../gate/results.js';
import { factsOf } from './case-result.js';
import { digestOfCorpus } from './corpus-trials.js';
import { digestOfVectors } from './fixed-trials.js';
import type { Run } from './run.js';
import { Tally } from './tally.js';
import { failedTrial, type FailedTrial, type Origin, type Trial } from './trial.js';

/** To bound its memory, a long search stops recording every case at the first number, and ends at the second. */
const MANY_ENTRIES = 20_000;
const MAX_FAILURES = 60_000;

/** Keeps the outcome of every case of a run. */
export class Recorder {
  /** In the order in which they were sent. */
  readonly failures: FailedTrial[] = [];
  /** Cases that got no answer, and then got one from a new process. */
  readonly crashes: FailedTrial[] = [];
  readonly tally: Tally;
  /** Without the generated cases, which are added as they are drawn. */
  readonly cases: CasesOfRun;
  timedOutOnce: string | undefined;
  dependsOnOrder = false;
  readonly #right = new Map<string, string>();
  /** Kept, because sorting them is slow, and the results are asked for several times. */
  #rightLines: Results['right'] | undefined;
  readonly #entries = new Map<string, CaseResult>();
  readonly #inputs = new Map<string, string[]>();
  /** Each law's cases up to this number have their outcomes recorded. */
  #recordedRuns = 0;
  #isFull = false;
  #end: { readonly stoppedEarly: string | undefined } | undefined;
  readonly #listed: readonly ListedProblem[];

  constructor(private readonly run: Run) {
    const { plan, identity, examiner } = run;
    const { calls } = examiner;
    this.tally = new Tally(plan.selected);
    this.#listed = listedProblemsOf(plan.baseline);
    this.cases = {
      features: identity.features.toSorted(),
      onlyAt: Object.keys(identity.onlyAt ?? {}).length > 0 ? identity.onlyAt : undefined,
      only: plan.selected && plan.only,
      entryPoints: calls.isNarrowed ? calls.entryPoints : undefined,
      isRerouted: calls.isRerouted || undefined,
      corpus: plan.corpus && digestOfCorpus(plan.corpus),
      vectors: plan.vectors && digestOfVectors(plan.vectors),
      seed: plan.seed,
    };
  }

  get stoppedEarly(): string | undefined {
    if (this.#end) return this.#end.stoppedEarly;
    const hasTooMany = this.failures.length >= MAX_FAILURES;
    return this.run.examiner.givesUp ?? (hasTooMany ? `${MAX_FAILURES} cases failed` : undefined);
  }

  /** Every case has been sent. Crashes while failures are explained no longer cut the run short. */
  close(): void {
    this.#end = { stoppedEarly: this.stoppedEarly };
  }

  /** Each law is about to be drawn up to this number of cases. */
  beginRound(runs: number): void {
    this.tally.runs = runs;
    this.#isFull ||= this.#entries.size > (this.run.plan.manyEntries ?? MANY_ENTRIES);
    if (!this.#isFull) this.#recordedRuns = runs;
  }

  addBlock(law: string, round: number, digest: string): void {
    if (this.#isFull) return;
    const digests = this.#inputs.get(law) ?? [];
    digests[round] = digest;
    this.#inputs.set(law, digests);
  }

  addResult(trial: Trial, result: TrialResult): void {
    const { origin, input } = trial;
    this.tally.add(trial, result);
    trial.onResult?.(result);
    if (origin.kind === 'law') this.run.plan.onProgress?.(this.tally.cases);
    if (result.failure) this.addFailure(failedTrial(result.failure, origin));
    else this.add(origin, input, result.skip ? SKIPPED : result.isCutShort ? NOT_SENT : RIGHT);
  }

  /** For a case that did not fail. */
  add(origin: Origin, input: MarkedCase, outcome: string): void {
    const { id } = origin;
    const kind = kindOf(id);
    if (kind === 'control' || this.#isPastRecording(origin)) return;
    if (outcome !== RIGHT)
      this.#entries.set(id, { ...factsOf(origin, input, this.run.examiner.calls.primary), outcome });
    else if (kind !== 'law') {
      this.#right.set(id, RIGHT);
      this.#rightLines = undefined;
    }
  }

  addFailure(failure: FailedTrial): void {
    const { origin, input, mismatch, outcome } = failure;
    const entry = { ...factsOf(origin, input, this.run.examiner.calls.primary, mismatch.rule), outcome };
    if (this.#isPastRecording(origin) && this.#listed.some(isLikeCase(entry))) return;
    this.#entries.set(entry.id, entry);
    this.failures.push(failure);
  }

  addCrash(failure: FailedTrial): void {
    const { origin, outcome } = failure;
    const id = caseId('crash', origin.id);
    this.#entries.set(id, { id, outcome, parts: REPEATABLE_RULE });
    this.crashes.push({ ...failure, origin: { ...origin, id } });
  }

  entryOf(id: string): CaseResult | undefined {
    return this.#entries.get(id);
  }

  /** For what asking again has shown of a failure. */
  amend(id: string, change: (entry: CaseResult) => Partial<CaseResult>): void {
    const entry = this.#entries.get(id);
    if (entry && isFailing(entry.outcome)) this.#entries.set(id, { ...entry, ...change(entry) });
  }

  results(): Results {
    // A run that ended in the middle of a block can't say which of its generated cases were right.
    const laws = this.stoppedEarly ? [] : [...this.#inputs].sort(([a], [b]) => (a < b ? -1 : 1));
    return {
      ...this.cases,
      runs: this.#recordedRuns,
      inputs: Object.fromEntries(laws.map(([law, digests]) => [law, writeInputs(digests)])),
      dependsOnOrder: this.dependsOnOrder || undefined,
      wasInterrupted: this.timedOutOnce !== undefined || undefined,
      right: (this.#rightLines ??= writeOutcomes(this.#right)),
      entries: byId([...this.#entries.values()]),
    };
  }

  #isPastRecording({ kind, runs = 0 }: Origin): boolean {
    return kind === 'law' && runs > this.#recordedRuns;
  }
}
