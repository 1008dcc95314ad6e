import { ENTRY_POINTS } from '../../vectors/calls.js';
import { findRule, hasTag } from '../../vectors/rules.js';
import { dependsOnOrder, EARLIER_REQUESTS, listedProblemsOf, type Baseline } from './baseline.js';
import { isLikeStored } from './search.js';
import { isFailing, NOT_SENT, readOutcomes, RIGHT, SKIPPED, VARIES } from './outcomes.js';
import { caseIdsOf, type Changes, type ProblemReport, type Report, type Verdict } from '../report/report.js';
import { includesCasesOf, inputsOf, kindOf, offersOf, partsOf, rightIn } from './results.js';
import type { CaseResult, CasesOfRun, Results } from './results.js';
import { hasJudgedNothing } from '../report/rule-status.js';
import { isOfSelectedLaw, selectionOf } from './selection.js';

// When a run fails. `decide` is a pure function of a report and a baseline, and `check` and `report` both end in it.
// A run without a baseline is decided against an empty one. older-formats.ts converts what earlier releases stored.

/**
 * How a case that was not answered rightly compares with the baseline.
 *
 * - `known`: it has its stored outcome, or exercises a rule for which the baseline has only a reason.
 * - `regressed`, `changed`: the baseline's run had it, and it was right there, or had another outcome.
 * - `unseen`: that run did not have it, so only the problem that it shrinks to can say whether it is known.
 * - `newer`: the same, because a later release added it.
 */
export type Comparison = 'known' | 'regressed' | 'changed' | 'unseen' | 'newer';

export interface Gate {
  readonly report: Report;
  readonly results: Results;
  readonly problems: readonly ProblemReport[];
  readonly baseline: Baseline;
  /** The rules that only warned when the baseline was written. */
  readonly warnedOnly: readonly string[];
}

export interface Decision {
  readonly verdict: Verdict;
  readonly problems: readonly ProblemDecision[];
  readonly changes: Changes;
  /** The rules for which the baseline has only a reason, and which now pass. */
  readonly needlessReasons: readonly string[];
  /** How many cases failed outside what the run was asked for. */
  readonly otherFailures: number;
}

export interface ProblemDecision {
  readonly problem: ProblemReport;
  readonly status: 'known' | 'newer' | 'new';
  /** Its cases that regressed or changed. */
  readonly differing: readonly string[];
  /** It may well differ only because another problem does. */
  readonly isFollowOn: boolean;
  readonly failsRun: boolean;
}

export function decide(gate: Gate): Decision {
  const { report, results, baseline } = gate;
  const comparisons = compare(results, baseline, report.cases);
  const problems = gate.problems.map((problem) => decideProblem(problem, comparisons, gate));
  const differing = results.entries.filter(({ id }) => differs(comparisons.get(id)));

  // No problem is needed to fail a run. Only a failure that has one can be lowered to a warning, or be found known.
  const explained = new Set(gate.problems.flatMap(caseIdsOf));
  const unexplained = results.entries.filter(
    ({ id, outcome }) => isFailing(outcome) && !explained.has(id) && comparisons.get(id) !== 'known',
  );
  const selected = selectionOf(report.only);
  const isSelected = (entry: CaseResult): boolean =>
    !selected || isOfSelectedLaw(entry.id, selected) || partsOf(entry).some((part) => selected.has(part));
  const hasNewFailure =
    differing.some(({ id, outcome }) => isFailing(outcome) && (report.strict || !explained.has(id))) ||
    unexplained.some((entry) => comparisons.get(entry.id) === 'unseen' && isSelected(entry)) ||
    problems.some(({ failsRun }) => failsRun);

  const changes = {
    nowRight: casesNowRight(results, baseline),
    nowSkipped: differing.filter(({ outcome }) => outcome === SKIPPED).map(({ id }) => id),
    lost: offersLost(gate),
  };
  const needlessReasons = acceptedRulesOf(baseline).filter((rule) => nowPasses(rule, gate));
  const hasChanged = [...Object.values(changes), needlessReasons].some(({ length }) => length > 0);

  const others = problems
    .filter(({ problem, status, failsRun }) => status !== 'known' && !failsRun && !isAskedFor(problem, report))
    .flatMap(({ problem }) => caseIdsOf(problem));
  return {
    verdict: hasNewFailure || hasChanged ? 'fail' : isIncomplete(report) ? 'inconclusive' : 'pass',
    ...{ problems, changes, needlessReasons },
    otherFailures: new Set([...others, ...unexplained.map(({ id }) => id)]).size,
  };
}

export function isIncomplete(report: Report): boolean {
  return report.stoppedEarly !== undefined || report.missingShards !== undefined || hasJudgedNothing(report);
}

export function differs(comparison: Comparison | undefined): boolean {
  return comparison === 'regressed' || comparison === 'changed';
}

// ---- The exact part: results against the baseline's.

/** A baseline's number of crashes is for a run of up to this many cases. */
const CASES_OF_AN_ALLOWANCE = 100_000;

/** Compares each entry of the results, by its id. `cases` is the size of the run. */
export function compare(results: Results, baseline: Baseline, cases: number): Map<string, Comparison> {
  const { edition = results.edition } = baseline;
  const accepted = acceptedRulesOf(baseline);
  const storedOutcomeOf = storedOutcomes(baseline, results);
  const isComparable = comparableCases(baseline, results);
  const isNewer = (entry: CaseResult): boolean => (entry.edition ?? 1) > edition;

  // Crashes that no case alone causes come at other cases each time, so only their number is compared.
  const crashes = results.entries.filter(({ id }) => kindOf(id) === 'crash');
  const allowance = listedProblemsOf(baseline).reduce((total, { stored }) => total + (stored.crashes ?? 0), 0);
  const areAllowed = ({ length }: readonly CaseResult[]): boolean =>
    length <= allowance * Math.max(1, Math.ceil(cases / CASES_OF_AN_ALLOWANCE));
  const olderCrashes = crashes.filter((crash) => !isNewer(crash));
  const ofCrashes = areAllowed(crashes) ? 'known' : areAllowed(olderCrashes) ? 'newer' : 'regressed';

  const comparisonOf = (entry: CaseResult): Comparison => {
    const { id, outcome } = entry;
    if (outcome === NOT_SENT) return 'known';
    if (outcome !== SKIPPED && accepted.length > 0 && partsOf(entry).some((part) => accepted.includes(part)))
      return 'known';
    if (kindOf(id) === 'crash') return ofCrashes;
    const stored = storedOutcomeOf(entry);
    if (stored === outcome || (stored === VARIES && outcome !== SKIPPED)) return 'known';
    if (isNewer(entry)) return 'newer';
    if (stored !== undefined && stored !== NOT_SENT && isComparable(id))
      return stored === RIGHT ? 'regressed' : 'changed';
    // Each release may generate other cases.
    return kindOf(id) === 'law' && results.edition > edition ? 'newer' : 'unseen';
  };
  return new Map(results.entries.map((entry) => [entry.id, comparisonOf(entry)]));
}

/** Gives the outcome that a case of this run had in the baseline's run, or undefined if that run did not have it. */
export function storedOutcomes(
  baseline: Baseline,
  run: CasesOfRun,
): (result: Omit<CaseResult, 'outcome'>) => string | undefined {
  const listed = readOutcomes(baseline.outcomes);
  const before = casesOf(baseline);
  const hasSameInput = sameInputs(baseline, run);
  const hadSelection = !!before && includesCasesOf(before, run);
  const offeredThen = before ? offersOf(before) : [];
  const gained = offersOf(run).filter((offer) => !offeredThen.includes(offer));
  return (result) => {
    const { id, edition = 1 } = result;
    if (!hasSameInput(id)) return undefined;
    // Which cases are measured for leaks depends on all features.
    const takesGain =
      gained.length > 0 && (kindOf(id) === 'process' || partsOf(result).some((part) => gained.includes(part)));
    const wasSent = hadSelection && edition <= before.edition && !takesGain && kindOf(id) !== 'control';
    return listed.get(id) ?? (wasSent ? RIGHT : undefined);
  };
}

/** Says whether an id stands for the same input in both runs. */
export function sameInputs(baseline: Partial<CasesOfRun>, run: Partial<CasesOfRun>): (id: string) => boolean {
  const [blockThen, blockNow] = [inputsOf(baseline), inputsOf(run)];
  return (id) => {
    const kind = kindOf(id);
    if (kind === 'law') return blockThen(id) !== undefined && blockThen(id) === blockNow(id);
    if (kind === 'corpus') return baseline.corpus === run.corpus;
    if (kind === 'user') return baseline.vectors !== undefined && baseline.vectors === run.vectors;
    return kind !== 'crash';
  };
}

/** While answers depend on earlier requests, another outcome says something only after the same requests. */
export function comparableCases(baseline: Baseline, run: Results): (id: string) => boolean {
  const before = casesOf(baseline);
  const mayDepend =
    baseline.skipsDependOnOrder ?? listedProblemsOf(baseline).some(({ stored }) => dependsOnOrder(stored));
  if (!before || !mayDepend) return () => true;
  const isSame = (fieldsOf: (cases: CasesOfRun) => unknown[]): boolean =>
    JSON.stringify(fieldsOf(before)) === JSON.stringify(fieldsOf(run));
  // The fixed cases come first, then the corpus, the laws and the user's vectors.
  const hasSameStart =
    !run.wasInterrupted &&
    isSame((cases) => [cases.edition, offersOf(cases).sort(), cases.only, cases.entryPoints, cases.isRerouted]);
  const hasSameRest = hasSameStart && isSame(({ corpus, runs, inputs }) => [corpus, runs, inputs]);
  return (id) => (['law', 'user', 'control'].includes(kindOf(id)) ? hasSameRest : hasSameStart);
}

export function casesNowRight(results: Results, baseline: Baseline): string[] {
  const listed = [...readOutcomes(baseline.outcomes)].filter(([, stored]) => stored !== VARIES && stored !== NOT_SENT);
  if (listed.length === 0) return [];
  const tests = [sameInputs(baseline, results), comparableCases(baseline, results), rightIn(results)];
  return listed.map(([id]) => id).filter((id) => tests.every((holds) => holds(id)));
}

/** What the adapter offered then and does not now, where that takes cases from this run. */
function offersLost({ report, results, baseline }: Gate): string[] {
  const before = casesOf(baseline);
  const needed: string[] = report.rules.flatMap(({ id }) => findRule(id)?.needs ?? []);
  const calls = offersOf({ features: results.entryPoints ?? ENTRY_POINTS });
  const [offeredNow, wanted] = [offersOf(results), [...needed, ...calls]];
  const isLost = (offer: string): boolean => !offeredNow.includes(offer) && wanted.includes(offer);
  return before ? offersOf(before).filter(isLost) : [];
}

/** Undefined for a baseline that was written by hand, which speaks of no run. */
export function casesOf(baseline: Baseline): CasesOfRun | undefined {
  const { edition, features } = baseline;
  return edition && features ? { ...baseline, edition, features } : undefined;
}

export function acceptedRulesOf({ failures }: Baseline): string[] {
  return Object.keys(failures).filter((rule) => !failures[rule]?.problems);
}

function nowPasses(rule: string, { report, results }: Gate): boolean {
  const mayFailElsewhere = report.shard ?? report.isNarrowed ?? report.stoppedEarly ?? hasTag(rule, 'unsteady');
  const isExercised = (entry: CaseResult): boolean => isFailing(entry.outcome) && partsOf(entry).includes(rule);
  const passes = report.rules.some(({ id, status }) => id === rule && status === 'pass');
  // The cases of one law say too little of a rule.
  const hasAllItsCases = selectionOf(report.only)?.has(rule) ?? true;
  return passes && hasAllItsCases && !mayFailElsewhere && !results.entries.some(isExercised);
}

// ---- The part that rests on problems, which are guesses: a search, warnings, and what `--only` leaves out.

function decideProblem(
  problem: ProblemReport,
  comparisons: ReadonlyMap<string, Comparison>,
  gate: Gate,
): ProblemDecision {
  const { report, baseline, warnedOnly } = gate;
  const ids = caseIdsOf(problem);
  const has = (wanted: Comparison): boolean => ids.some((id) => comparisons.get(id) === wanted);
  const differing = ids.filter((id) => differs(comparisons.get(id)));
  const isListed = listedProblemsOf(baseline).some(({ stored }) => isLikeStored(problem, stored));
  const isNew = differing.length > 0 || (has('unseen') && !isListed);
  const status = isNew ? 'new' : has('newer') && !isListed ? 'newer' : 'known';

  const counts = (rule: string): boolean =>
    report.strict ||
    (problem.level === 'must' &&
      (rule === problem.rule || findRule(rule)?.level === 'must') &&
      ![rule, problem.rule].some((each) => warnedOnly.includes(each)));
  const rules = differing.length > 0 ? [problem.rule] : rulesAskedFor(problem, report);
  const isFollowOn =
    differing.length > 0 && (!has('regressed') || (isListed && problem.needs.includes(EARLIER_REQUESTS)));
  return { problem, status, differing, isFollowOn, failsRun: isNew && rules.some(counts) };
}

export function isAskedFor(
  problem: ProblemReport,
  report: Pick<Report, 'only' | 'entryPoints' | 'isNarrowed'>,
): boolean {
  return rulesAskedFor(problem, report).length > 0;
}

/** The rules that the problem breaks, of those that `--only` and `--entry` ask for. Any case may break one about the process. */
function rulesAskedFor(problem: ProblemReport, report: Pick<Report, 'only' | 'entryPoints' | 'isNarrowed'>): string[] {
  const selected = selectionOf(report.only);
  const { breaks } = problem;
  const isAnyAsked = !selected || caseIdsOf(problem).some((id) => isOfSelectedLaw(id, selected));
  const isAsked = (rule: string): boolean =>
    (isAnyAsked || selected.has(rule)) &&
    (!report.isNarrowed || !!breaks[rule]?.some((name) => report.entryPoints?.includes(name)));
  return Object.keys(breaks).filter((rule) => hasTag(rule, 'process') || isAsked(rule));
}
