import type { CorpusCounts, Report, RuleReport, Status } from '../../../properties/runner/report/report.js';
import { blockerOf, whyNotChecked, type Blocker } from '../../../properties/runner/report/verdict.js';
import { counted, grouped, titleOf } from '../../../properties/runner/report/wording.js';
import { abridged, printable } from '../../../properties/runner/show/printable.js';

// What each format says of a report as a whole.

export const STATUS_WORDS: Record<Status, string> = { pass: 'pass', fail: 'fail', known: 'known', skip: 'not checked' };

export interface Problem {
  readonly rule: RuleReport;
  /** Absent when it doesn't fail the run. */
  readonly blocker?: Blocker;
}

/** The rules that need a look, `must` before `should`. */
export function problemsOf(report: Report, withKnown = false): Problem[] {
  return report.rules
    .map((rule) => ({ rule, blocker: blockerOf(rule, report) }))
    .filter(({ rule, blocker }) => blocker || rule.status === 'fail' || (withKnown && rule.status === 'known'))
    .sort((a, b) => Number(a.rule.level === 'should') - Number(b.rule.level === 'should'));
}

export function labelOf({ rule, blocker }: Problem): string {
  if (blocker === 'fixed') return 'NOW PASSES';
  if (blocker === 'newly skipped') return 'NOT CHECKED';
  return blocker ? 'FAIL' : rule.status === 'known' ? 'KNOWN' : 'WARN';
}

export function countOf({ rules }: Report, status: Status): number {
  return rules.filter((rule) => rule.status === status).length;
}

export function settingsOf({ seed, runs, strict, only, shard }: Report): string {
  const parts = [
    `seed ${seed}`,
    counted(runs, 'run'),
    strict && 'strict',
    only && `only ${only.join(' ')}`,
    shard && `shard ${shard.index}/${shard.count}`,
  ];
  return printable(parts.filter(Boolean).join(', '));
}

/** Coverage and counts, a sentence each. */
export function factsOf(report: Report): string[] {
  const { rules, cases, skips, corpus } = report;
  const unchecked = new Map<string, string[]>();
  const missingFeatures = [...new Set(rules.flatMap((rule) => rule.missingFeatures ?? []))];
  for (const rule of rules.filter(({ status }) => status === 'skip')) {
    const why = whyNotChecked(rule.missingFeatures ? { ...rule, missingFeatures } : rule);
    unchecked.set(why, [...(unchecked.get(why) ?? []), rule.id]);
  }
  const tallyOf = ({ passed, failed, skipped }: CorpusCounts): string =>
    `${passed} pass, ${failed} fail, ${skipped} skipped`;
  const known = countOf(report, 'known');
  return [
    ...[...unchecked].map(
      ([why, ids]) => `Not checked (${why}): ${ids.length > 2 ? counted(ids.length, 'rule') : ids.join(', ')}`,
    ),
    ...skips.map(({ reason, count }) => `Skipped by the adapter, ${counted(count, 'case')}: ${abridged(reason, 160)}`),
    ...(corpus
      ? [`BSON corpus, valid documents: ${tallyOf(corpus.valid)}. Decode errors: ${tallyOf(corpus.decodeErrors)}.`]
      : []),
    `${counted(cases, 'case')} covered ${rules.length - countOf(report, 'skip')} of ${counted(rules.length, 'rule')}: ` +
      `${countOf(report, 'pass')} pass, ${countOf(report, 'fail')} fail${known > 0 ? `, ${known} known to fail` : ''}.`,
  ].map(printable);
}

/** The verdict in one sentence. */
export function verdictOf(report: Report): string {
  const { verdict, stoppedEarly, missingShards, hasBaseline } = report;
  const cutShort = stoppedEarly && `The run was cut short: ${printable(stoppedEarly)}.`;
  if (verdict === 'inconclusive') {
    return `NO VERDICT. ${cutShort ?? (missingShards ? `Shard ${missingShards.join(', ')} is missing.` : 'No case was judged.')}`;
  }
  const title = titleOf(report);
  if (verdict === 'pass') {
    const everyRule = report.strict ? 'every rule' : 'every "must" rule';
    return `PASS: ${title} ${hasBaseline ? 'matches the baseline' : `conforms to ${everyRule} that was checked`}.`;
  }
  const count = (blocker: Blocker): number =>
    problemsOf(report).filter((problem) => problem.blocker === blocker).length;
  const parts = [
    count('failure') > 0 &&
      `breaks ${counted(count('failure'), report.strict ? 'rule' : '"must" rule')}${hasBaseline ? ' in a way that the baseline does not list' : ''}`,
    count('fixed') > 0 && `now passes ${counted(count('fixed'), 'rule')} of the baseline`,
    count('newly skipped') > 0 && `is no longer checked on ${counted(count('newly skipped'), 'rule')}`,
  ];
  return [`FAIL: ${title} ${parts.filter(Boolean).join(', and ')}.`, cutShort].filter(Boolean).join(' ');
}

export function nextStepsOf(report: Report): string[] {
  const problems = problemsOf(report);
  const has = (blocker: Blocker | undefined): boolean => problems.some((problem) => problem.blocker === blocker);
  const accept = report.hasBaseline ? '--update-baseline' : '--baseline FILE --update-baseline';
  const steps = [
    has('failure') && 'To fix a failure, run its replay command; --save-failures DIR writes each as a PHP script.',
    has('failure') && `To accept these failures for now, add ${accept}.`,
    has('fixed') && 'To take the fixed rules out of the baseline, add --update-baseline.',
    has('newly skipped') && 'Restore what the adapter dropped, or accept the loss with --update-baseline.',
    has(undefined) && 'The warnings are "should" rules; --strict makes them fail the run.',
    report.verdict === 'inconclusive' &&
      !report.missingShards &&
      "Look at the adapter's features and skips, and at --only.",
  ];
  return steps.filter((step) => step !== false);
}

export function coverageOf({ vectors, generated }: RuleReport): string {
  return `${counted(vectors, 'vector')}, ${grouped(generated)} generated`;
}
