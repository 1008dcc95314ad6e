import { readRequest } from '../../vectors/exchange.js';
import { ruleById, USER_RULE } from '../../vectors/rules.js';
import type { Vector } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { markCase, type MarkedCase } from '../cases/mark-case.js';
import { steer } from '../cases/steer.js';
import type { Finding, Origin } from './blame/findings.js';
import { breakdownOf, type Failure, type TrialResult } from './judging/trial-result.js';
import type { Trial } from './pipeline.js';
import type { Run } from './run.js';

export const USER_VECTOR_PREFIX = 'user:';

/** What the vectors showed, beyond counts and findings. It is the same on every seed. */
export class VectorRecord {
  /** The ids of the vectors that fail, under the rule that accounts for them. */
  readonly failing = new Map<string, string[]>();
  readonly #judged = new Set<string>();
  readonly #skipped = new Set<string>();

  noteResult(rule: string, { skip, passed, failure }: TrialResult): void {
    if (skip) this.#skipped.add(rule);
    else if (failure || passed.length > 0) this.#judged.add(rule);
  }

  noteFailure({ rule, kin, isMasked }: Finding, vectorId: string): void {
    const red = isMasked && kin ? kin.rule : rule;
    this.failing.set(red, [...(this.failing.get(red) ?? []), vectorId]);
  }

  isSkippedThroughout(rule: string): boolean {
    return this.#skipped.has(rule) && !this.#judged.has(rule);
  }
}

interface VectorTrial extends Trial {
  readonly vector: Vector;
  readonly index: number;
}

/**
 * Runs the built-in vectors, the baseline's cases and the user's vectors. Every shard runs them all, since what
 * they find steers the laws, and counts its own share.
 */
export async function runVectors(run: Run, builtIn: readonly Vector[], record: VectorRecord): Promise<void> {
  // The broadest first: a bug in a basic rule is then known before the corners that rest on it are judged.
  const ordered = builtIn.toSorted((a, b) => ruleById(a.rule).narrowness - ruleById(b.rule).narrowness);
  const restsOn = ({ rule }: Vector): string | undefined => ruleById(rule).restsOn;
  await runSet(
    ordered.filter((vector) => !restsOn(vector)),
    'vector',
    run,
    record,
  );
  await runSet(
    ordered.filter((vector) => restsOn(vector) && !run.findings.get(restsOn(vector) ?? '')),
    'vector',
    run,
    record,
  );
  await replayBaseline(run);
  await runSet(run.plan.vectors?.vectors ?? [], 'user vector', run, record);
}

async function runSet(vectors: readonly Vector[], kind: Origin['kind'], run: Run, record: VectorRecord): Promise<void> {
  const trials = vectors.flatMap((vector, index) => trialOf(vector, index, kind, run) ?? []);
  const wrongAnswers: [VectorTrial, Failure][] = [];
  const attribute = async ({ vector, origin }: VectorTrial, failure: Failure): Promise<void> => {
    // A user's vector stands for nothing but itself when it names no rule, or the reference disputes it.
    const standsAlone = kind === 'user vector' && (vector.rule === USER_RULE.id || !failure.retry);
    const finding = standsAlone
      ? run.triage.accept(vector.rule, failure, origin)
      : await run.triage.attribute(failure, origin);
    record.noteFailure(finding, kind === 'vector' ? vector.id : USER_VECTOR_PREFIX + vector.id);
  };
  await run.inOrder(trials, async (trial, result) => {
    const { failure, passed } = result;
    const marks = failure?.input.marks ?? passed[0];
    if (run.owns(trial.index)) run.tally.add(result, 'vectors', trial.vector.rule);
    if (kind === 'vector') record.noteResult(trial.vector.rule, result);
    if (kind === 'vector' && marks) run.triage.evidence.note(marks, failure?.mismatch.symptom);
    // A breakdown is costly to meet again, so it can't wait for the other vectors' evidence.
    if (failure && breakdownOf(result)) await attribute(trial, failure);
    else if (failure) wrongAnswers.push([trial, failure]);
  });
  // Those that can't be shrunk come last, when another failure may already account for them.
  wrongAnswers.sort(([, a], [, b]) => Number(!a.retry) - Number(!b.retry));
  for (const [trial, failure] of wrongAnswers) await attribute(trial, failure);
}

function trialOf(vector: Vector, index: number, kind: Origin['kind'], run: Run): VectorTrial | undefined {
  const { findings, examiner, identity } = run;
  const input = markCase(caseOf(vector.request), findings.supported);
  const isApplicable =
    (vector.int64 ?? identity.int64) === identity.int64 && !findings.supported.avoided.has(vector.rule);
  if (!isApplicable || !isSupported(input)) return undefined;
  return {
    vector,
    index,
    origin: { kind, name: vector.id, rule: vector.rule },
    run(): Promise<TrialResult> {
      const isFatal = findings
        .involvedIn(input.marks)
        .some(({ failure, isOutright }) => isOutright && failure.answer.kind === 'breakdown');
      return isFatal ? Promise.resolve({ passed: [] }) : examiner.tryVector(vector, input);
    },
  };
}

export function isSupported({ marks }: MarkedCase): boolean {
  return !marks.isUnsupported && ![...marks.rules].some((rule) => marks.territory.avoided.has(rule));
}

/** A failure that only generated cases show would come and go with the seed, so the baseline keeps its case. */
async function replayBaseline(run: Run): Promise<void> {
  for (const [rule, entry] of Object.entries(run.plan.baseline?.failures ?? {})) {
    if (!entry.case || run.findings.get(rule)) continue;
    const testCase = caseOf(readRequest(entry.case));
    const input = steer(testCase, run.findings.supported);
    const failure = input?.testCase === testCase ? (await run.examiner.tryCase(input)).failure : undefined;
    if (failure) run.triage.accept(rule, failure, { kind: 'baseline', name: rule });
  }
}
