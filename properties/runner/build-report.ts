import { ENTRY_POINTS, entryPointOf, type EntryPoint, type Via } from '../../vectors/calls.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { hasTag, RULES, USER_RULE, type Rule } from '../../vectors/rules.js';
import { viaOf } from '../answers/trial-result.js';
import { sortedSkips, type CaseReport, type ProblemReport, type Report, type RuleReport } from '../report/report.js';
import { kindOf } from '../gate/results.js';
import { reportsOn } from '../gate/selection.js';
import { isAskedFor, withExcuses } from '../report/excuses.js';
import { failureReport } from './failure-report.js';
import type { Problem } from './problem.js';
import type { Recorder } from './recorder.js';
import type { Run } from './run.js';
import type { Tally } from './tally.js';
import type { FailedTrial } from './trial.js';

/** The report of a run, but for its verdict. */
export function buildReport(run: Run, recorder: Recorder, found: readonly Problem[]): Report {
  const { plan, identity, examiner } = run;
  const { seed, durationMs, strict, shard, selected } = plan;
  const { tally, stoppedEarly, timedOutOnce } = recorder;
  const { entryPoints, isNarrowed } = examiner.calls;
  const asked = { only: selected && plan.only, entryPoints, isNarrowed: isNarrowed || undefined };
  const reported = found.map((problem) => ({ problem, report: problemReport(problem, run) }));
  const shown = reported.filter(({ report }) => isAskedFor(report, asked));
  const problems = shown.map(({ problem }) => problem);
  const hasUserRule = plan.vectors?.vectors.some(({ rule }) => rule === USER_RULE.id);
  const isReported = ({ id }: Rule): boolean =>
    reportsOn(id, selected) || (hasTag(id, 'process') && problems.some(({ rule }) => rule === id));
  return {
    format: FORMATS.report,
    suite: SUITE_VERSION,
    implementation: identity,
    verdict: 'inconclusive',
    seed,
    runs: durationMs === undefined ? plan.runs : tally.runs,
    ...{ durationMs, strict, ...asked, shard, stoppedEarly, timedOutOnce },
    // These are filled in later, and hold their places so that merged shards have their fields in the same order.
    ...{
      hasBaseline: undefined,
      suiteOfBaseline: undefined,
      leftOut: undefined,
      tookForKnown: undefined,
      changes: undefined,
      otherFailures: undefined,
    },
    cases: tally.cases,
    skips: sortedSkips(tally.skips),
    notRun: tally.notRun.size > 0 ? [...tally.notRun].map(([id, reason]) => ({ id, reason })) : undefined,
    corpus: plan.corpus && tally.corpus,
    problems: shown.map(({ report }) => report),
    otherProblems: reported.filter((each) => !shown.includes(each)).map(({ report }) => report),
    rules: [...RULES, ...(hasUserRule ? [USER_RULE] : [])]
      .filter(isReported)
      .map((rule) => ruleReport(rule, problems, tally, run)),
    results: withExcuses(
      recorder.results(),
      reported.map(({ report }) => report).filter(({ stored }) => stored),
      asked,
    ),
  };
}

/** A failing vector breaks its own rule too, unless its result was right: earlier requests are to blame, or it is wrong in some other way. */
function otherRuleOf(problem: Problem, { origin, mismatch }: FailedTrial): string | undefined {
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
  const { rule, level, needs, failure, failures, earlier, stored } = problem;
  const shown = failureReport(rule, failure, run, earlier);
  const unrepeatable = 'a new process answered rightly, and no earlier requests were found that make it fail again';
  const isFixed = ({ origin, without }: FailedTrial): boolean =>
    !without && ['fixed', 'user'].includes(kindOf(origin.id));
  const cases = failures.filter(isFixed).map(caseReport);
  // One that was only met while another was shrunk counts by the case that led to it.
  const others = failures.length > 0 ? failures.filter((each) => !isFixed(each)) : [failure];
  const otherCases = others.map(({ origin }) => origin.id);
  const entryPointsOf = (vias: readonly Via[]): EntryPoint[] =>
    ENTRY_POINTS.filter((name) => vias.map(entryPointOf).includes(name));
  return {
    rule,
    level,
    needs,
    parts: failure.input.marks.parts,
    breaks: Object.fromEntries([...rulesBrokenBy(problem)].map(([id, vias]) => [id, entryPointsOf(vias)])),
    cases,
    otherCases: [...new Set(otherCases)].sort(),
    place: failure.origin.place,
    stored,
    failsRun: false,
    failure: {
      ...shown,
      failingVectors: cases
        .map(({ id }) => id)
        .filter((id) => !id.includes(' via '))
        .sort(),
      ...(earlier?.length === 0 && { explanation: `${shown.explanation}; ${unrepeatable}` }),
    },
  };
}

function caseReport({ origin: { id }, input, outcome }: FailedTrial): CaseReport {
  return { id, entryPoint: entryPointOf(viaOf(input.marks)), answer: outcome };
}

function ruleReport(
  { id, level, sentence, needs }: Rule,
  problems: readonly Problem[],
  tally: Tally,
  run: Run,
): RuleReport {
  const { passedAt, ...counts } = tally.countsOf(id);
  const missingFeatures = needs.filter((feature) => !run.identity.features.includes(feature));
  const exampleIn = (problem: Problem): FailedTrial | undefined =>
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
    maskedBy: run.maskedBy.get(id) ?? tally.maskOf(id),
    failure: example && { ...failureReport(id, example, run), sameCauseAs: cause.rule },
  };
}
