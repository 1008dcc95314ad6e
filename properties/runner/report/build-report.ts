import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { writeOutcome, writeRequest } from '../../../vectors/exchange.js';
import { FORMAT } from '../../../vectors/files/schema.js';
import { SUITE_VERSION } from '../../../vectors/package-files.js';
import { ruleById, RULES, USER_RULE, type Rule } from '../../../vectors/rules.js';
import type { Finding } from '../blame/findings.js';
import type { ReplaySettings } from '../options.js';
import type { Run } from '../run.js';
import { answerText, requestText } from '../show/exchange-text.js';
import { printable } from '../show/printable.js';
import { classesNamedIn, reproducer } from '../show/reproducer.js';
import type { VectorRecord } from '../vector-stage.js';
import type { CorpusSummary, FailureReport, Report, RuleReport } from './report.js';
import { concluded } from './verdict.js';

export interface StageResults {
  readonly vectors: VectorRecord;
  readonly corpus: CorpusSummary | undefined;
  readonly runs: number;
  readonly stoppedEarly: string | undefined;
}

export function buildReport(run: Run, stages: StageResults): Report {
  const { plan, tally, selected, identity } = run;
  const hasUserRule = plan.vectors?.vectors.some(({ rule }) => rule === USER_RULE.id);
  const rules = [...RULES, ...(hasUserRule ? [USER_RULE] : [])].filter(({ id }) => !selected || selected.has(id));
  return concluded({
    format: FORMAT,
    suite: SUITE_VERSION,
    implementation: {
      name: identity.name,
      version: identity.version,
      features: identity.features,
      int64: identity.int64,
    },
    verdict: 'inconclusive',
    seed: plan.seed,
    runs: stages.runs,
    strict: plan.strict,
    only: selected && plan.only,
    shard: plan.shard,
    stoppedEarly: stages.stoppedEarly,
    cases: tally.cases,
    skips: sortedSkips(tally.skips),
    corpus: stages.corpus,
    rules: rules.map((rule) => ruleReport(rule, run, stages)),
  });
}

export function sortedSkips(counts: ReadonlyMap<string, number>): Report['skips'] {
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([reason, count]) => ({ reason, count }));
}

function ruleReport({ id, level, sentence, needs, restsOn }: Rule, run: Run, stages: StageResults): RuleReport {
  const finding = run.findings.get(id);
  const missingFeatures = needs.filter((feature) => !run.identity.features.includes(feature));
  // A failure is not hidden behind a rule that the report leaves out.
  const masker = finding?.isMasked && (run.selected?.has(finding.kin?.rule ?? '') ?? true) ? finding.kin : undefined;
  const maskedBy = (finding ? masker : run.findings.get(restsOn ?? ''))?.rule;
  return {
    id,
    level,
    status: 'skip',
    cases: 0,
    ...run.tally.countsOf(id),
    sentence,
    missingFeatures: missingFeatures.length > 0 ? missingFeatures : undefined,
    vectorsSkipped: stages.vectors.isSkippedThroughout(id) || undefined,
    maskedBy,
    failure: finding && !maskedBy ? failureReport(finding, run, stages) : undefined,
  };
}

function failureReport(finding: Finding, { plan, classes, identity }: Run, stages: StageResults): FailureReport {
  const { rule, origin, kin } = finding;
  const { request, expected, answer, mismatch } = finding.failure;
  const ownClasses = classesNamedIn(request, expected, classes).filter(({ name }) => !BUILT_IN_CLASSES.find(name));
  const only = finding.isReachableAlone ? rule : undefined;
  return {
    foundBy: { kind: origin.kind, name: origin.name },
    failingVectors: (stages.vectors.failing.get(rule) ?? []).toSorted(),
    sameCauseAs: kin?.rule,
    request: writeRequest(request),
    accepted: expected.map(writeOutcome),
    answer: answer.kind === 'breakdown' ? { breakdown: answer.cause, message: answer.message } : writeOutcome(answer),
    classes: ownClasses.length > 0 ? ownClasses.map(({ declaration }) => declaration) : undefined,
    input: requestText(request),
    expected: expected.map(answerText),
    actual: answerText(answer),
    explanation: printable(mismatch.explanation),
    script:
      expected.length > 0
        ? reproducer({ rule: ruleById(rule), request, expected, classes, int64: identity.int64 })
        : undefined,
    replay: (plan.replay ?? replayInProcess)({ seed: plan.seed, runs: origin.runs ?? 0, only, foundBy: origin.kind }),
  };
}

function replayInProcess({ seed, runs, only }: ReplaySettings): string {
  return `check(implementation, { seed: ${seed}, runs: ${runs}${only ? `, only: ['${only}']` : ''} })`;
}
