import { ENTRY_POINTS, entryPointOf, VIAS, type EntryPoint, type Via } from '../../vectors/entry-points.js';
import { writeRequest } from '../../vectors/exchange.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { EDITION, RULES, USER_RULE, type Rule } from '../../vectors/rules.js';
import { inputText } from '../answers/failure-text.js';
import { viaOf } from '../answers/trial-result.js';
import { withBaselineNotes } from '../report/apply-baseline.js';
import type { StoredProblem } from '../report/baseline.js';
import { worstFirst } from '../report/order.js';
import { outcomeOf, VARIES } from '../report/outcomes.js';
import { sortedSkips, type ProblemReport, type Report, type RuleReport } from '../report/report.js';
import { concluded } from '../report/verdict.js';
import { failureReport, ownClassesIn } from './failure-report.js';
import type { Judged } from './judge.js';
import { Problem } from './problem.js';
import type { Run } from './run.js';
import { Tally } from './tally.js';
import { failingCaseOf, type FailedCase } from './trial.js';

/** Longer requests would make a baseline unreadable. A fixed case brings such a problem back. */
const MAX_STORED_LENGTH = 20_000;

export function buildReport(run: Run, { tally, stoppedEarly }: Judged, found: readonly Problem[]): Report {
  const { plan, identity, examiner } = run;
  const { seed, durationMs, strict, shard, selected } = plan;
  const isSelected = (id: string): boolean => selected?.has(id) ?? true;
  const shown = found.filter((problem) => [...rulesBrokenBy(problem).keys()].some(isSelected));
  const problems = worstFirst(shown.map((problem) => problemReport(problem, run)));
  const hasUserRule = plan.vectors?.vectors.some(({ rule }) => rule === USER_RULE.id);
  const report = concluded({
    format: FORMATS.report,
    suite: SUITE_VERSION,
    edition: EDITION,
    implementation: identity,
    verdict: 'inconclusive',
    seed,
    runs: durationMs === undefined ? plan.runs : tally.runs,
    ...{ durationMs, strict, only: selected && plan.only, shard, stoppedEarly },
    entryPoints: examiner.calls.entryPoints,
    isNarrowed: examiner.calls.isNarrowed || undefined,
    cases: tally.cases,
    skips: sortedSkips(tally.skips),
    notRun: tally.notRun.size > 0 ? [...tally.notRun].map(([id, reason]) => ({ id, reason })) : undefined,
    corpus: plan.corpus && tally.corpus,
    problems,
    rules: [...RULES, ...(hasUserRule ? [USER_RULE] : [])]
      .filter(({ id }) => isSelected(id))
      .map((rule) => ruleReport(rule, shown, tally, run)),
  });
  return plan.baseline ? withBaselineNotes({ ...report, hasBaseline: true }, problems, run.gate) : report;
}

/** A failing vector breaks its own rule too, unless its result was right: it was spoilt, or is wrong in some other way. */
function otherRuleOf(problem: Problem, { origin, mismatch }: FailedCase): string | undefined {
  return problem.earlier || mismatch.rule || origin.rule === problem.rule ? undefined : origin.rule;
}

/** Its own rule first, each with the calls by which it is broken. */
function rulesBrokenBy(problem: Problem): Map<string, Via[]> {
  const broken = new Map([[problem.rule, [...problem.via]]]);
  for (const failure of problem.failures) {
    const rule = otherRuleOf(problem, failure);
    if (rule) broken.set(rule, [...new Set(broken.get(rule)).add(viaOf(failure.input.marks))]);
  }
  return broken;
}

function problemReport(problem: Problem, run: Run): ProblemReport {
  const { rule, level, needs, failure, failures, earlier, status } = problem;
  const shown = failureReport(rule, failure, run, earlier);
  const unrepeatable = 'a new process answered rightly, and no earlier requests were found that make it fail again';
  const cases = failures.filter(({ origin }) => origin.id).map(failingCaseOf);
  const differing = failures.flatMap(({ difference, origin }) =>
    difference && status === 'new' ? (origin.id ?? []) : [],
  );
  const entryPointsOf = (vias: readonly Via[]): EntryPoint[] =>
    ENTRY_POINTS.filter((name) => vias.map(entryPointOf).includes(name));
  return {
    rule,
    level,
    needs,
    breaks: Object.fromEntries([...rulesBrokenBy(problem)].map(([id, vias]) => [id, entryPointsOf(vias)])),
    cases,
    edition: failures.reduce((first, { origin }) => Math.min(first, origin.edition), failure.origin.edition),
    isFollowOn: problem.isFollowOn || undefined,
    place: failure.origin.place,
    stored: [storedForm(problem, run)],
    failure: {
      ...shown,
      failingVectors: cases
        .map(({ id }) => id)
        .filter((id) => !id.includes(' via '))
        .sort(),
      ...(earlier?.length === 0 && { explanation: `${shown.explanation}; ${unrepeatable}` }),
    },
    baseline: run.plan.baseline && { status, cases: differing.length > 0 ? differing : undefined },
  };
}

function storedForm(problem: Problem, { examiner }: Run): StoredProblem {
  const { failure, earlier = [], needs, crashes, stored } = problem;
  const via = VIAS.filter((each) => problem.via.has(each) || stored?.via?.includes(each));
  if (stored?.input) return { ...stored, needs: stored.needs?.filter((need) => needs.includes(need)), via };
  const requests = [...earlier, failure.request];
  const isShort = JSON.stringify(requests.map(writeRequest)).length <= MAX_STORED_LENGTH;
  const hasOwnClasses = ownClassesIn(requests, [], examiner.classes).length > 0;
  const canBeReplayed = !failure.standsAlone && !failure.isOfLaw && !hasOwnClasses && isShort;
  return {
    input: inputText(failure),
    answer: failure.outcome === VARIES ? VARIES : outcomeOf(failure),
    ...{ needs, via, crashes },
    requests: canBeReplayed ? requests.map(writeRequest) : undefined,
  };
}

function ruleReport(
  { id, level, sentence, needs }: Rule,
  problems: readonly Problem[],
  tally: Tally,
  run: Run,
): RuleReport {
  const { passedAt, ...counts } = tally.countsOf(id);
  const missingFeatures = needs.filter((feature) => !run.identity.features.includes(feature));
  const exampleIn = (problem: Problem): FailedCase | undefined =>
    problem.failures.find((failure) => otherRuleOf(problem, failure) === id);
  const cause = problems.find(exampleIn);
  const example = cause && exampleIn(cause);
  return {
    id,
    level,
    status: 'skip',
    entryPoints: Object.fromEntries(
      run.examiner.calls.entryPoints.map((name) => [name, passedAt.has(name) ? 'pass' : 'skip']),
    ),
    cases: 0,
    ...counts,
    sentence,
    missingFeatures: missingFeatures.length > 0 ? missingFeatures : undefined,
    vectorsSkipped: tally.isSkippedThroughout(id) || undefined,
    maskedBy: tally.maskedBy.get(id),
    failure: example && { ...failureReport(id, example, run), sameCauseAs: cause.rule },
  };
}
