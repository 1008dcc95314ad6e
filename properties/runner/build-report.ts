import { BUILT_IN_CLASSES, type ClassTable } from '../../vectors/class-table.js';
import { ENTRY_POINTS } from '../../vectors/entry-points.js';
import { writeOutcome, writeRequest, type Request } from '../../vectors/exchange.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { SUITE_VERSION } from '../../vectors/package-files.js';
import { EDITION, MEMORY_RULE, ruleById, RULES, USER_RULE, type Rule } from '../../vectors/rules.js';
import type { Experiments } from '../blame/experiments.js';
import { storedForm } from '../blame/remembered.js';
import { levelOf, type Problem } from './problem.js';
import type { Identity } from '../implementations/implementation.js';
import type { Calls } from '../answers/calls.js';
import { viaOf, type Failure } from '../answers/trial-result.js';
import type { Origin } from './trial.js';
import { answerTexts, requestText } from '../show/exchange-text.js';
import { printable } from '../show/printable.js';
import { classesNamedIn, reproducer } from '../show/reproducer.js';
import type { Ledger } from '../report/ledger.js';
import type {
  CorpusSummary,
  FailureReport,
  ProblemReport,
  ReplaySettings,
  Report,
  RuleReport,
} from '../report/report.js';
import { worstFirst } from '../report/order.js';
import { concluded } from '../report/verdict.js';

export interface FinishedRun extends Pick<Report, 'seed' | 'runs' | 'strict' | 'only' | 'shard' | 'stoppedEarly'> {
  readonly identity: Identity;
  readonly calls: Calls;
  readonly classes: ClassTable;
  readonly ledger: Ledger;
  readonly experiments: Experiments;
  readonly corpus: CorpusSummary | undefined;
  readonly hasUserRule: boolean;
  readonly replay?: (settings: ReplaySettings) => string;
}

export function buildReport(run: FinishedRun): Report {
  const { ledger, identity, calls, seed, runs, strict, shard, stoppedEarly, corpus } = run;
  const { selected, tally } = ledger;
  const isSelected = (id: string): boolean => !selected || selected.has(id);
  const problems = run.experiments.problems.filter(
    (problem) => !problem.variantOf && [...ledger.accountOf(problem).breaks.keys()].some(isSelected),
  );
  return concluded({
    format: FORMATS.report,
    suite: SUITE_VERSION,
    edition: EDITION,
    implementation: identity,
    verdict: 'inconclusive',
    ...{ seed, runs, strict, only: selected && run.only, shard, stoppedEarly },
    entryPoints: calls.entryPoints,
    isNarrowed: calls.isNarrowed || undefined,
    cases: tally.cases,
    skips: sortedSkips(tally.skips),
    notRun: ledger.notRun.size > 0 ? [...ledger.notRun].map(([id, reason]) => ({ id, reason })) : undefined,
    corpus,
    problems: worstFirst(problems.map((problem) => problemReport(problem, run))),
    rules: [...RULES, ...(run.hasUserRule ? [USER_RULE] : [])]
      .filter(({ id }) => isSelected(id))
      .map((rule) => ruleReport(rule, run)),
  });
}

export function sortedSkips(counts: ReadonlyMap<string, number>): Report['skips'] {
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([reason, count]) => ({ reason, count }));
}

function problemReport(problem: Problem, run: FinishedRun): ProblemReport {
  const { rule, needs, failure, origin, sequence } = problem;
  const { cases, breaks, edition } = run.ledger.accountOf(problem);
  const shown = failureReport(rule, failure, origin, run, sequence?.earlier);
  const unrepeatable = 'a new process answered rightly, and no earlier requests were found that make it fail again';
  return {
    rule,
    level: levelOf(rule, failure),
    needs,
    breaks: Object.fromEntries([...breaks].map(([id, where]) => [id, ENTRY_POINTS.filter((name) => where.has(name))])),
    cases,
    edition,
    place: origin.place,
    stored: run.experiments.problems
      .filter((each) => (each.variantOf ?? each) === problem && each.stored !== false)
      .map((each) => storedForm(each, run.experiments)),
    failure: {
      ...shown,
      failingVectors: cases
        .map(({ id }) => id)
        .filter((id) => !/ via \w+$/.test(id))
        .sort(),
      ...(sequence?.earlier.length === 0 && { explanation: `${shown.explanation}; ${unrepeatable}` }),
    },
  };
}

function ruleReport({ id, level, sentence, needs }: Rule, run: FinishedRun): RuleReport {
  const { ledger, identity, calls } = run;
  const { passedAt, ...counts } = ledger.tally.countsOf(id);
  const missingFeatures = needs.filter((feature) => !identity.features.includes(feature));
  const example = ledger.examples.get(id);
  return {
    id,
    level,
    status: 'skip',
    entryPoints: Object.fromEntries(calls.entryPoints.map((name) => [name, passedAt.has(name) ? 'pass' : 'skip'])),
    cases: 0,
    ...counts,
    sentence,
    missingFeatures: missingFeatures.length > 0 ? missingFeatures : undefined,
    vectorsSkipped: ledger.isSkippedThroughout(id) || undefined,
    maskedBy: ledger.blocked.get(id),
    failure: example && {
      ...failureReport(id, example.failure, example.origin, run),
      sameCauseAs: example.problem.rule,
    },
  };
}

function failureReport(
  rule: string,
  failure: Failure,
  origin: Origin,
  run: FinishedRun,
  earlier: readonly Request[] = [],
): FailureReport {
  const { classes, calls, seed } = run;
  const { expected, answer, mismatch, input } = failure;
  const byItsCall = (request: Request): Request => ({ ...request, via: request.via ?? calls.primary });
  const request = byItsCall(failure.request);
  const ownClasses = classesNamedIn([...earlier, request], expected, classes).filter(
    ({ name }) => !BUILT_IN_CLASSES.find(name),
  );
  const int64 = calls.int64Of(viaOf(input.marks));
  return {
    foundBy: { kind: origin.kind, name: origin.name },
    failingVectors: [origin.name],
    earlier:
      earlier.length > 0
        ? earlier.map((each) => ({ request: writeRequest(each), input: requestText(byItsCall(each)) }))
        : undefined,
    request: writeRequest(failure.request),
    accepted: expected.map(writeOutcome),
    answer:
      answer.kind === 'breakdown'
        ? { breakdown: answer.cause, message: answer.message, stderr: answer.stderr }
        : writeOutcome(answer),
    classes: ownClasses.length > 0 ? ownClasses.map(({ declaration }) => declaration) : undefined,
    input: failure.shownAs ?? requestText(request),
    ...answerTexts(expected, answer, mismatch),
    explanation: printable(mismatch.explanation),
    // A script compares results, and so can't show what the results don't.
    script:
      rule === MEMORY_RULE || (expected.length > 0 && (!mismatch.texts || mismatch.rule === 'encode/insert/one-id'))
        ? reproducer({ rule: ruleById(rule), earlier: earlier.map(byItsCall), request, expected, classes, int64 })
        : undefined,
    replay: (run.replay ?? replayInProcess)({
      seed,
      runs: origin.runs ?? 0,
      only: rule,
      foundBy: origin.kind,
    }),
  };
}

function replayInProcess({ seed, runs, only }: ReplaySettings): string {
  return `check(implementation, { seed: ${seed}, runs: ${runs}${only ? `, only: ['${only}']` : ''} })`;
}
