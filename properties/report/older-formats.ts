import type { JsonFields } from '../../vectors/exchange.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { ProblemReport, Report } from './report.js';
import type { Baseline, BaselineEntry, StoredProblem } from './baseline.js';
import { NO_ANSWER, VARIES, writeOutcomes } from './outcomes.js';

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
}

/** Since edition 3, these accept a refusal too. */
const RELAXED_VECTORS = /^(encode\/serializable\/raw-return\/root-packed-array|decode\/type\/uuid-length)/;

export function inCurrentFormat(baseline: Baseline): Baseline {
  if (baseline.format >= FORMATS.baseline) return baseline;
  const entries = Object.entries(baseline.failures);
  // Which cases a bug of state spoils depends on their order, which is another now.
  const hasState = !!baseline.failures[REPEATABLE_RULE]?.sequences?.length;
  const outcomes = entries.flatMap(([, { vectors = [], answers = {} }]) => [
    ...vectors.map((id) => [id, VARIES] as const),
    ...Object.entries(answers).map(
      ([id, answer]) => [id, hasState || RELAXED_VECTORS.test(id) ? VARIES : currentOutcome(answer)] as const,
    ),
  ]);
  return {
    ...baseline,
    format: FORMATS.baseline,
    failures: Object.fromEntries(entries.map(([rule, entry]) => [rule, currentEntry(rule, entry, baseline)])),
    outcomes: writeOutcomes(new Map(outcomes)),
  };
}

function currentEntry(rule: string, entry: BaselineEntry, baseline: Baseline): BaselineEntry {
  const { reason, vectors, answers, needs = [], sequences = [] } = entry;
  if (!vectors && !answers) return { reason };
  const cases = [...(entry.case ? [[entry.case]] : []), ...(entry.requests ?? [])];
  // A crash of state was listed with no way of being wrong.
  const isCrash = rule === REPEATABLE_RULE && sequences.length === 0;
  const crash = { answer: NO_ANSWER, lasts: false, crashes: 1 };
  const problems: StoredProblem[] = isCrash
    ? (cases.length > 0 ? cases : [undefined]).map((requests) => ({ ...crash, requests }))
    : cases.filter(({ length }) => length === 1).map((requests) => ({ requests }));
  // Format 1 filed a bug of state under whatever case met it, and listed one of the bugs that only laws found.
  const hides = vectors && (rule === REPEATABLE_RULE || vectors.length === 0) ? alsoHiddenBy(rule) : [];
  const misfiled = baseline.format === 1 ? [REPEATABLE_RULE] : [];
  return {
    reason,
    problems,
    inherited: { needs: [...needs, ...hides, ...misfiled], vectors: vectors ?? Object.keys(answers ?? {}) },
  };
}

/** Every case needs its direction. */
function alsoHiddenBy(rule: string): string[] {
  return rule === REPEATABLE_RULE ? ['encode', 'decode'] : [rule.slice(0, rule.indexOf('/'))];
}

function currentOutcome(answer: string): string {
  return ['crash', 'hang', 'protocol'].includes(answer) ? NO_ANSWER : answer || VARIES;
}

/** The problems of a report of any edition. One of the first has a problem for each rule that fails. */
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

/** The outcome of a failing case in a report of any edition. */
export function outcomeIn({ answer = '' }: { readonly answer?: string }): string {
  return currentOutcome(answer);
}

/** Whether a rule asked for less, or for more, in that edition. */
export function hasChangedSince(edition: number, rule: string, how: 'mustSince' | 'relaxedIn'): boolean {
  return (findRule(rule)?.[how] ?? 1) > edition;
}
