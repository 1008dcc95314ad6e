import { ENTRY_POINTS } from '../../vectors/entry-points.js';
import { EDITION, findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import { USER_VECTOR_PREFIX, type FailingCase, type ProblemReport, type Report } from './report.js';
import { isSameProblem, type Baseline, type BaselineEntry } from './baseline.js';
import { inCurrentFormat, outcomeIn } from './older-formats.js';
import { NO_ANSWER, OF_STATE, readOutcomes, VARIES } from './outcomes.js';

/** How a failing case stands to the baseline. One that it can't have had, `unseen`, is no difference by itself. */
export type Standing = 'listed' | 'regressed' | 'changed' | 'unseen';

/** A user's vectors come and go with the command line, so they get no line in a baseline. */
export function trackedCases({ cases }: ProblemReport): FailingCase[] {
  return cases.filter(({ id }) => !id.startsWith(USER_VECTOR_PREFIX));
}

/** Compares outcomes with a baseline's. Without one, every failure is a difference. */
export class Gate {
  readonly baseline: Baseline;
  readonly edition: number;
  readonly outcomes: ReadonlyMap<string, string>;

  /** `sendsAll` is false for a run that leaves out some fixed cases. */
  constructor(stored: Baseline | undefined, sendsAll: boolean) {
    this.baseline = inCurrentFormat(stored ?? { format: Infinity, edition: EDITION, failures: {} });
    this.edition = this.baseline.edition ?? 1;
    const listed = readOutcomes(this.baseline.outcomes);
    // A bug of state changes answers by what came before them, so these compare only in the same order of cases.
    const hasState = this.baseline.failures[REPEATABLE_RULE]?.problems?.some(({ answer }) => answer !== NO_ANSWER);
    const isReordered = !sendsAll || this.edition !== EDITION;
    this.outcomes = hasState && isReordered ? new Map([...listed.keys()].map((id) => [id, VARIES])) : listed;
  }

  standingOf(failing: FailingCase): Standing {
    const { id, entryPoint, edition = 1 } = failing;
    const listed = this.outcomes.get(id);
    if (failing.answer === OF_STATE) return 'unseen';
    if (listed === OF_STATE) return 'listed';
    if (listed !== undefined && [listed, outcomeIn(failing)].includes(VARIES)) return 'listed';
    if (listed === outcomeIn(failing)) return 'listed';
    const hadEntryPoint = !/ via \w+$/.test(id) || (this.baseline.features?.includes(entryPoint ?? '') ?? true);
    if (edition > this.edition || !hadEntryPoint || id.startsWith(USER_VECTOR_PREFIX)) return 'unseen';
    return listed === undefined ? 'regressed' : 'changed';
  }

  /** Whether the baseline knows a problem, or only a newer edition finds it, or it is new. */
  statusOf(problem: ProblemReport): NonNullable<ProblemReport['baseline']> {
    const { rule, needs, breaks, failure, stored = [] } = problem;
    const entries = Object.keys(breaks).flatMap((id) => this.baseline.failures[id] ?? []);
    const casesThat = (...standings: Standing[]): string[] =>
      problem.cases.filter((each) => standings.includes(this.standingOf(each))).map(({ id }) => id);
    const gaveNoAnswer = failure.answer.breakdown !== undefined;
    if (entries.some(({ problems, inherited }) => !problems && !inherited)) return { status: 'known' };
    // Releases differ in which of the cases that end an adapter they send.
    if (gaveNoAnswer && rule !== REPEATABLE_RULE && this.baseline.failures[rule]?.inherited) return { status: 'known' };

    const differing = casesThat('regressed', 'changed');
    if (differing.length > 0) return { status: 'new', cases: differing };
    const remembered = Object.values(this.baseline.failures).flatMap(({ problems = [] }) => problems);
    const isRemembered = stored.some((form) => remembered.some((each) => isSameProblem(each, form)));
    if (isRemembered || casesThat('listed').length > 0) return { status: 'known' };

    const parts = gaveNoAnswer ? [] : [rule, failure.request.op, ...needs];
    const mayHold = ([id, { inherited }]: [string, BaselineEntry]): boolean =>
      !!inherited && [id, ...inherited.needs].some((part) => parts.includes(part));
    if (!gaveNoAnswer && this.baseline.failures[rule]?.inherited && problem.edition <= this.edition)
      return { status: 'known' };
    return {
      status: problem.edition > this.edition || Object.entries(this.baseline.failures).some(mayHold) ? 'newer' : 'new',
    };
  }

  /** Whether a rule was checked when the baseline was written, and now is not. */
  isNewlySkipped(
    { id, missingFeatures, vectorsSkipped }: Report['rules'][number],
    { implementation }: Report,
  ): boolean {
    const { features, skipped } = this.baseline;
    const had = (feature: string): boolean => features?.includes(feature) ?? false;
    if (missingFeatures) return findRule(id)?.needs.every(had) ?? false;
    // Every call exercises this rule, so it stands for an entry point that is gone.
    if (id === REPEATABLE_RULE)
      return ENTRY_POINTS.some((name) => had(name) && !implementation.features.includes(name));
    return !!vectorsSkipped && !!skipped && !skipped.includes(id);
  }
}
