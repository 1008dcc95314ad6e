import { entryPointOf } from '../../vectors/calls.js';
import type { JsonFields } from '../../vectors/exchange.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { EDITION, findRule, REPEATABLE_RULE, RULES } from '../../vectors/rules.js';
import {
  EARLIER_REQUESTS,
  listedProblemsOf,
  type Baseline,
  type BaselineEntry,
  type StoredProblem,
} from '../gate/baseline.js';
import { hasAllNeedsOf, likenessOfCase } from '../gate/search.js';
import {
  crashesAllowedAfter,
  isFailing,
  NO_ANSWER,
  NOT_SENT,
  readOutcomes,
  RIGHT,
  SKIPPED,
  VARIES,
  writeOutcomes,
} from '../gate/outcomes.js';
import type { ProblemReport, Report, RuleReport } from './report.js';
import { caseId, kindOf, partsOf, rightIn, writeParts, type CaseResult, type Results } from '../gate/results.js';
import { selectionOf } from '../gate/selection.js';
import type { Gate } from '../gate/verdict.js';

// All that is known of what earlier releases wrote. They stored less, so they are filled in from the run that is judged.

export const NO_BASELINE: Baseline = { format: FORMATS.baseline, failures: {} };

/** A report and a baseline of any release, as the verdict takes them. */
export function gateOf(report: Report, stored = NO_BASELINE): Gate {
  const { results, problems } = runOf(report, stored);
  return { report, problems, ...inCurrentFormat(stored, results, report.rules) };
}

// ---- Baselines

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

export interface OlderProblem {
  /** Up to format 3: the requests that show it. */
  readonly requests?: readonly JsonFields[];
  /** Format 3: where it ends the adapter, the entry points at which it does not. */
  readonly spares?: readonly string[];
  /** Format 3: it is another form of the problem before it. */
  readonly isVariant?: boolean;
  /** Format 3: if it fails only after other requests, whether it goes on failing then. */
  readonly lasts?: boolean;
}

/** Since edition 3, these accept a refusal too. */
const RELAXED_VECTORS = /^(encode\/serializable\/raw-return\/root-packed-array|decode\/type\/uuid-length)/;

/** The baseline, if it has a line for every case that was not answered rightly, and for those that were not sent. */
export function ifComplete(baseline = NO_BASELINE): Baseline {
  return baseline.format >= 4 ? baseline : NO_BASELINE;
}

/** The problems that a baseline of any release lists. */
export function problemsListedIn(baseline = NO_BASELINE): StoredProblem[] {
  const listed = listedProblemsOf(inCurrentLayout(baseline));
  return listed.map(({ rule, stored }) => (baseline.format >= 4 ? stored : currentProblem(rule, stored)));
}

/** One that was written by hand has no edition, and neither has one of the first. */
function editionOf({ edition, features, failures }: Baseline): number | undefined {
  return edition ?? (features || Object.values(failures).some(({ vectors }) => vectors) ? 1 : undefined);
}

/** With the fields of today's format. Below format 4, its lines still speak only of fixed cases that fail. */
export function inCurrentLayout(baseline: Baseline): Baseline {
  const edition = editionOf(baseline);
  if (edition === undefined || edition >= 4 || baseline.format >= 4) return baseline;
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
    format: 3,
    edition,
    failures: Object.fromEntries(entries.map(([rule, entry]) => [rule, currentEntry(rule, entry)])),
    outcomes: writeOutcomes(new Map(outcomes.map(([id, answer]) => [id, outcomeIn(answer)]))),
  };
}

function currentEntry(rule: string, entry: BaselineEntry): BaselineEntry {
  const { reason, vectors, answers, inherited, needs = inherited?.needs ?? [] } = entry;
  const problems = entry.problems?.map((problem) => ({
    ...problem,
    answer: problem.answer && outcomeIn(problem.answer),
    crashes: problem.crashes && crashesAllowedAfter(problem.crashes),
  }));
  if (!vectors && !answers && !inherited) return { reason, ...(problems && { problems }) };
  const answer = Object.values(answers ?? {}).some((each) => outcomeIn(each) === NO_ANSWER);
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

/** The baseline that would have been written in format 4, as far as its release would have accepted these results. */
export function inCurrentFormat(
  stored: Baseline,
  results: Results,
  rules: readonly RuleReport[] = [],
): Pick<Gate, 'baseline' | 'results' | 'warnedOnly'> {
  if (stored.format >= 4) return { baseline: stored, results, warnedOnly: [] };
  const old = inCurrentLayout(stored);
  const { edition } = old;
  const failures = Object.entries(old.failures)
    .filter(([id, { problems }]) => problems ?? !passesSinceRelaxed(id, edition ?? 1, rules))
    .map(
      ([id, entry]) => [id, { ...entry, problems: entry.problems?.map((each) => currentProblem(id, each)) }] as const,
    );
  // The runs of two releases differ in their order, so any failure that depends on it is accepted, as by a reason.
  const hasState = mayHaveState(stored, old);
  const withProblems = {
    ...old,
    failures: { ...Object.fromEntries(failures), ...(hasState && { [EARLIER_REQUESTS]: {} }) },
  };
  if (edition === undefined) return { baseline: withProblems, results, warnedOnly: [] };

  const outcomes = readOutcomes(old.outcomes);
  const mayTellOfFixes = edition === results.edition && !results.only && !results.entryPoints;
  const isRight = rightIn(results);
  for (const [id, outcome] of outcomes)
    if (isFailing(outcome) && (hasState || (isRight(id) && !mayTellOfFixes))) outcomes.set(id, VARIES);
  const problems = problemsListedIn(stored);
  const unlistedOutcomeOf = unlistedOutcomes(old, problems, results, rules);
  for (const entry of results.entries) {
    const outcome = outcomes.get(entry.id) ?? unlistedOutcomeOf(entry);
    if (outcome !== RIGHT) outcomes.set(entry.id, outcome);
  }
  const { onlyAt, corpus, runs, inputs } = results;
  // Earlier editions left out other cases after a crash than this one does.
  const isNewlySent = (entry: CaseResult): boolean =>
    edition < 4 && outcomes.get(entry.id) === NOT_SENT && problems.some((problem) => mayHaveKeptBack(problem, entry));
  return {
    baseline: { ...withProblems, onlyAt, corpus, runs, inputs, outcomes: writeOutcomes(outcomes) },
    results: {
      ...results,
      entries: results.entries.map((each) => (isNewlySent(each) ? { ...each, edition: EDITION } : each)),
    },
    warnedOnly: RULES.filter(
      ({ level, mustSince = 1 }) => mustSince > edition || (level === 'should' && edition < 4),
    ).map(({ id }) => id),
  };
}

/** Gives the outcome that a case without a line is taken to have had. */
function unlistedOutcomes(
  { skipped }: Baseline,
  problems: readonly StoredProblem[],
  { only, entryPoints }: Results,
  rules: readonly RuleReport[],
): (entry: CaseResult) => string {
  const newlySkipped = rules.filter(({ id, vectorsSkipped }) => vectorsSkipped && skipped?.includes(id) === false);
  const selected = selectionOf(only);
  return (entry) => {
    const { id, outcome, rule = '', via } = entry;
    if (!isFailing(outcome))
      return outcome === SKIPPED && newlySkipped.some((each) => each.id === rule) ? RIGHT : outcome;
    if (kindOf(id) !== 'fixed')
      return problems.some((problem) => hasAllNeedsOf(problem, likenessOfCase(entry))) ? outcome : NOT_SENT;
    // The file does not say whether it was written with the --only or the --entry of this run.
    const isAskedFor = (selected?.has(rule) ?? true) && (!via || (entryPoints?.includes(entryPointOf(via)) ?? true));
    return isAskedFor && !problems.some((problem) => mayHaveKeptBack(problem, entry)) ? RIGHT : NOT_SENT;
  };
}

function currentProblem(rule: string, problem: StoredProblem): StoredProblem {
  const op = problem.requests?.at(-1)?.op;
  return {
    ...problem,
    op: typeof op === 'string' ? op : problem.op,
    needs: rule === REPEATABLE_RULE ? undefined : problem.needs,
  };
}

/** Format 1 filed a bug that depends on earlier requests under whatever case met it. */
function mayHaveState({ format, failures }: Baseline, current: Baseline): boolean {
  const isListed = current.failures[REPEATABLE_RULE]?.problems?.some(({ crashes }) => !crashes);
  return !!isListed || (format === 1 && Object.values(failures).some(({ vectors }) => vectors));
}

/** Earlier releases sent no more cases with what had once ended the adapter, and such a case got no line. */
function mayHaveKeptBack(problem: StoredProblem, entry: CaseResult): boolean {
  const { crashes, spares, answer, needs } = problem;
  if (crashes || (entry.via && spares?.includes(entryPointOf(entry.via)))) return false;
  const isCrash = answer === NO_ANSWER || (answer === VARIES && [NO_ANSWER, VARIES].includes(entry.outcome));
  return isCrash && !!needs?.every((need) => partsOf(entry).includes(need));
}

/** Then it is the suite that has changed, and the rule's reason need not go. */
function passesSinceRelaxed(id: string, edition: number, rules: readonly RuleReport[]): boolean {
  return (findRule(id)?.relaxedIn ?? 1) > edition && rules.some((rule) => rule.id === id && rule.status === 'pass');
}

function outcomeIn(answer = ''): string {
  if (['crash', 'hang', 'protocol'].includes(answer)) return NO_ANSWER;
  return ['', 'of-state', 'wrong-element'].includes(answer) ? VARIES : answer;
}

// ---- Reports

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

/** The results and all problems of a report. An older one has only the fixed cases that fail, and what each problem needs. */
export function runOf(report: Report, baseline = NO_BASELINE): Pick<Gate, 'results' | 'problems'> {
  if (report.results)
    return { results: report.results, problems: [...problemsIn(report), ...(report.otherProblems ?? [])] };
  const listed = readOutcomes(inCurrentLayout(baseline).outcomes);
  const entries: CaseResult[] = [];
  const problems = problemsIn(report).map((problem, index): ProblemReport => {
    const { rule, needs, cases, edition, stored = [{ needs }] } = problem;
    const { crashes, answer = VARIES } = stored[0] ?? {};
    const ofOrder = rule === REPEATABLE_RULE && !crashes ? [EARLIER_REQUESTS] : [];
    const parts = [rule, ...needs, ...ofOrder];
    const otherCases = Array.from({ length: crashes ?? Number(cases.length === 0) }, (_, count) =>
      caseId(crashes ? 'crash' : 'user', `${index}.${count}`),
    );
    for (const id of otherCases) entries.push({ id, outcome: outcomeIn(answer), edition, parts: writeParts(parts) });
    for (const { id, ...each } of cases) {
      // A report of the first edition does not say how a case fails.
      const outcome = each.answer ? outcomeIn(each.answer) : (listed.get(id) ?? VARIES);
      entries.push({
        id,
        outcome,
        edition: each.edition,
        rule,
        parts: writeParts([...parts, each.entryPoint ?? rule]),
      });
    }
    return { ...problem, parts, otherCases, stored };
  });
  const { edition = 1, implementation, only, isNarrowed, entryPoints, stoppedEarly } = report;
  const failing = new Set(entries.map(({ id }) => id));
  const hadAll = report.problems && edition === baseline.edition && !only && !isNarrowed && !stoppedEarly;
  const right = [...listed].filter(
    ([id, outcome]) => hadAll && kindOf(id) === 'fixed' && isFailing(outcome) && !failing.has(id),
  );
  const results = {
    ...{ edition, features: implementation.features.toSorted(), only, entries, wasInterrupted: true },
    ...(isNarrowed && { entryPoints, isRerouted: true }),
    right: writeOutcomes(new Map(right.map(([id]) => [id, RIGHT]))),
  };
  return { results, problems };
}

/** An older report knows too little for format 4, so it is written as its own release would have written it. */
export function formatFor({ results, rules }: Report): Pick<Baseline, 'format' | 'skipped'> {
  if (results) return { format: FORMATS.baseline };
  return { format: 3, skipped: rules.filter(({ vectorsSkipped }) => vectorsSkipped).map(({ id }) => id) };
}

/** Earlier editions gave as `runs` how far a duration had got, and did not say so. */
export function tellsRunsFromDuration({ edition = 1 }: Report): boolean {
  return edition >= 4;
}
