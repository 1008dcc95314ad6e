import type { JsonFields } from '../../vectors/exchange.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { Baseline, BaselineEntry, StoredProblem } from './baseline.js';
import { crashesAllowedAfter, NO_ANSWER, readOutcomes, VARIES, writeOutcomes } from './outcomes.js';
import type { ProblemReport, Report } from './report.js';

// All that is known of what earlier releases wrote.

export interface OlderEntry {
  /** Format 1: the vectors that fail, in whatever way. */
  readonly vectors?: readonly string[];
  /** Format 1: a request that shows the failure, where no vector does. */
  readonly case?: JsonFields;
  /** Format 2: the fixed cases that fail, each with a digest of its answer. */
  readonly answers?: Readonly<Record<string, string>>;
  /** Format 2: the rarest need of each problem. */
  readonly needs?: readonly string[];
  /** Format 2: the ways in which answers are wrong after earlier requests. */
  readonly sequences?: readonly string[];
  /** Format 2: the requests of each problem that no fixed case shows. */
  readonly requests?: readonly (readonly JsonFields[])[];
  /** Format 3, after a partial update of an older file: its needs and its vectors. */
  readonly inherited?: { readonly needs: readonly string[]; readonly vectors: readonly string[] };
}

/** Since edition 3, these accept a refusal too. */
const RELAXED_VECTORS = /^(encode\/serializable\/raw-return\/root-packed-array|decode\/type\/uuid-length)/;

export function inCurrentFormat(baseline: Baseline): Baseline {
  if ((baseline.edition ?? 1) >= 4) return baseline;
  const entries = Object.entries(baseline.failures);
  const outcomes = [
    ...readOutcomes(baseline.outcomes),
    ...entries.flatMap(([, { vectors = [] }]) => vectors.map((id) => [id, VARIES] as const)),
    ...entries
      .flatMap(([, { answers = {} }]) => Object.entries(answers))
      .map(([id, answer]) => [id, RELAXED_VECTORS.test(id) ? VARIES : answer] as const),
  ];
  return {
    ...baseline,
    format: FORMATS.baseline,
    failures: Object.fromEntries(entries.map(([rule, entry]) => [rule, currentEntry(rule, entry)])),
    outcomes: writeOutcomes(new Map(outcomes.map(([id, answer]) => [id, outcomeIn({ answer })]))),
  };
}

function currentEntry(rule: string, entry: BaselineEntry): BaselineEntry {
  const { reason, vectors, answers, inherited, needs = inherited?.needs ?? [] } = entry;
  const problems = entry.problems?.map((problem) => ({
    ...problem,
    answer: problem.answer && outcomeIn(problem),
    crashes: problem.crashes && crashesAllowedAfter(problem.crashes),
  }));
  if (!vectors && !answers && !inherited) return { reason, ...(problems && { problems }) };
  const answer = Object.values(answers ?? {}).some((each) => outcomeIn({ answer: each }) === NO_ANSWER);
  const cases = [...(entry.case ? [[entry.case]] : []), ...(entry.requests ?? [])];
  // Format 2 listed a crash after earlier requests with no way of being wrong.
  const isCrash = rule === REPEATABLE_RULE && entry.sequences?.length === 0;
  const converted = isCrash
    ? [{ answer: NO_ANSWER, crashes: crashesAllowedAfter(1), requests: cases[0] }]
    : [
        ...[...new Set([rule, ...needs])].map((need) => ({ needs: [need], answer: answer ? NO_ANSWER : VARIES })),
        ...cases.map((requests) => ({ needs: [rule], requests })),
      ];
  return {
    reason,
    problems: [...(problems ?? []), ...converted],
    inherited: { needs: [], vectors: inherited?.vectors ?? vectors ?? Object.keys(answers ?? {}) },
  };
}

/** Whether the entry, as it was converted, lists this vector. Its rule may not be the one that names the problem now. */
export function onceListed({ inherited }: BaselineEntry, id: string): boolean {
  return inherited?.vectors.includes(id) ?? false;
}

/** Format 1 filed a bug that depends on earlier requests under whatever case met it. */
export function mayHideState({ format, failures }: Baseline): boolean {
  return format === 1 && Object.values(failures).some(({ vectors }) => vectors);
}

/** Earlier releases sent no more cases with what had once ended the adapter, so such a case has no line. */
export function mayHaveWithheld(
  problem: StoredProblem & { readonly spares?: readonly string[] },
  entryPoint: string,
  gaveNoAnswer: boolean,
): boolean {
  if (problem.crashes || problem.spares?.includes(entryPoint)) return false;
  return problem.answer === NO_ANSWER || (problem.answer === VARIES && gaveNoAnswer);
}

/** The outcome of a failing case or a problem, in a file of any edition. */
export function outcomeIn({ answer = '' }: { readonly answer?: string }): string {
  if (['crash', 'hang', 'protocol'].includes(answer)) return NO_ANSWER;
  return ['', 'of-state', 'wrong-element'].includes(answer) ? VARIES : answer;
}

/** The problems of a report of any edition. One of the first has a problem for each rule. */
export function problemsIn({ problems, rules }: Report): readonly ProblemReport[] {
  if (problems) return problems;
  return rules.flatMap(({ id, level, failure, status, baseline }): ProblemReport[] => {
    if (!failure) return [];
    const cases = failure.failingVectors.map((vector) => ({ id: vector }));
    const note =
      status === 'known' ? { status } : baseline?.newVectors && { status: 'new' as const, cases: baseline.newVectors };
    return [{ rule: id, level, needs: [id], breaks: { [id]: [] }, cases, edition: 1, failure, baseline: note }];
  });
}

/** Whether breaking the rule was only a warning in that edition. Before the fourth, so was losing data under a `should`. */
export function wasShouldIn(edition: number, id: string): boolean {
  const { level, mustSince = 1 } = findRule(id) ?? {};
  return mustSince > edition || (level === 'should' && edition < 4);
}

export function wasStricterIn(edition: number, id: string): boolean {
  return (findRule(id)?.relaxedIn ?? 1) > edition;
}
