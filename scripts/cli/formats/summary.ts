import type { CorpusCounts, FileCoverage, Report, RuleReport, Status } from '../../../properties/report/report.js';
import { blockerOf, whyNotChecked, type Blocker } from '../../../properties/report/rule-status.js';
import { asidesOf, titleOf } from '../../../properties/report/wording.js';
import { counted, grouped } from '../../../properties/show/counts.js';
import { abridged, printable } from '../../../properties/show/printable.js';
import { countsOf, resultOf } from './coverage.js';
import { noticesOf, problemCount, unlistedProblems } from './notices.js';

// What each format says of a report as a whole.

const SHOWN_SKIPS = 4;

function countOf({ rules }: Report, status: Status): number {
  return rules.filter((rule) => rule.status === status).length;
}

export function settingsOf({ seed, runs, strict, only, shard }: Report): string {
  const parts = [
    `seed ${seed}`,
    runs > 0 ? `up to ${counted(runs, 'generated case')} for each law` : 'no generated cases',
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
  const commonest = skips.toSorted((a, b) => b.count - a.count);
  const otherSkips = commonest.slice(SHOWN_SKIPS).reduce((total, { count }) => total + count, 0);
  const known = countOf(report, 'known');
  const { pass, warn, fail } = countsOf(rules.map((rule) => (rule.status === 'known' ? 'skip' : resultOf(rule))));
  const { notChecked = {}, notes = [] } = report.implementation;
  const absent = new Map<string, string[]>();
  for (const [name, why] of Object.entries(notChecked)) absent.set(why, [...(absent.get(why) ?? []), name]);
  return [
    ...notes.map((note) => abridged(note, 300)),
    ...((report.entryPoints?.length ?? 0) > 1 || report.isNarrowed
      ? [`Entry points, which are the kinds of call that were checked: ${report.entryPoints?.join(', ') ?? ''}.`]
      : []),
    ...[...absent].map(([why, names]) => `Not checked at ${names.join(', ')}: ${abridged(why, 300)}`),
    ...[...unchecked].map(
      ([why, ids]) =>
        `Not checked: ${ids.length > 2 ? counted(ids.length, 'rule') : ids.join(', ')}, because ${ids.length > 1 ? why.replace(/\bits\b/, 'their').replace(/ it$/, ' them') : why}.`,
    ),
    ...(report.notRun ?? []).map(
      ({ id, reason }) => `Not run, your vector ${abridged(id, 100)}: ${abridged(reason, 300)}`,
    ),
    ...commonest
      .slice(0, SHOWN_SKIPS)
      .map(({ reason, count }) => `Skipped ${counted(count, 'case')}: ${abridged(reason, 160)}`),
    ...(otherSkips > 0 ? [`Skipped ${counted(otherSkips, 'case')} for other reasons, which --json lists.`] : []),
    ...asidesOf(report),
    ...(corpus
      ? [`BSON corpus, valid documents: ${tallyOf(corpus.valid)}. Decode errors: ${tallyOf(corpus.decodeErrors)}.`]
      : []),
    `${counted(cases, 'case')} covered ${rules.length - countOf(report, 'skip')} of ${counted(rules.length, 'rule')}: ` +
      `${pass} pass, ${fail} fail${warn > 0 ? `, ${warn} warn` : ''}${known > 0 ? `, ${known} known to fail` : ''}.`,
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
  const basis = `${report.rules.length - countOf(report, 'skip')} of ${counted(report.rules.length, 'rule')} could be checked.`;
  const unlisted = unlistedProblems(report);
  const listed = report.problems.filter((problem) => !unlisted.includes(problem));
  if (verdict === 'pass') {
    const everyRule = report.strict ? 'every rule' : 'every "must" rule';
    const claim = hasBaseline
      ? `matches the baseline, with ${problemCount(listed, report)} known`
      : `conforms to ${everyRule} that was checked`;
    const rest =
      unlisted.length > 0
        ? ` It has ${counted(unlisted.length, hasBaseline ? 'other problem' : 'warning')}, which did not fail the run.`
        : '';
    const outside = report.otherFailures
      ? ` ${counted(report.otherFailures, 'case')} failed outside what was asked for.`
      : '';
    const search = report.tookForKnown
      ? " This was a search: some failures are in cases that the baseline's run lacked, and only look like its problems."
      : '';
    return [`PASS: ${title} ${claim}.${rest}${outside}${search}`, ...leftOutOf(report), basis].join(' ');
  }
  const count = (blocker: Blocker): number => report.rules.filter((rule) => blockerOf(rule, report) === blocker).length;
  const { nowRight = [], nowSkipped = [], notSent = [], lost = [] } = report.changes ?? {};
  const extent = (rules: number, cases: readonly string[]): string =>
    rules > 0 ? counted(rules, 'rule') : counted(cases.length, 'case');
  const blockers = noticesOf(report).map(({ blocker }) => blocker);
  const parts = [
    blockers.includes('failure') &&
      `has ${problemCount(unlisted, report)}${hasBaseline ? ' that the baseline does not list' : ''}`,
    blockers.includes('changed') && !blockers.includes('failure') && 'gives other answers than the baseline expects',
    count('fixed') + nowRight.length > 0 && `does better than the baseline on ${extent(count('fixed'), nowRight)}`,
    count('newly skipped') + nowSkipped.length + notSent.length > 0 &&
      `is no longer checked on ${extent(count('newly skipped'), [...nowSkipped, ...notSent])}`,
    lost.length > 0 && 'offers less than when the baseline was written',
  ];
  return [`FAIL: ${title} ${parts.filter(Boolean).join(', and ')}.`, cutShort, ...leftOutOf(report), basis]
    .filter(Boolean)
    .join(' ');
}

function leftOutOf({ leftOut = [], results }: Report): string[] {
  return leftOut.map((kind) =>
    results?.[kind]
      ? `The baseline's run had other --${kind} files, so some of its cases may have been left out.`
      : `The baseline's run had --${kind}, and this one left those cases out.`,
  );
}

export function nextStepsOf(report: Report): string[] {
  const notices = noticesOf(report);
  const has = (wanted: string): boolean => notices.some(({ blocker, label }) => blocker === wanted || label === wanted);
  const accept = report.hasBaseline ? '--update-baseline' : '--baseline FILE --update-baseline';
  const steps = [
    has('failure') &&
      'To see a failure again, run its replay command. --save-failures DIR writes each as a PHP script and a .phpt test.',
    (has('failure') || has('changed')) && `To accept these failures for now, add ${accept}.`,
    has('fixed') && 'To take what is fixed out of the baseline, add --update-baseline.',
    has('newly skipped') && 'Restore what is no longer checked, or accept the loss with --update-baseline.',
    report.verdict === 'fail' && whyUpdate(report),
    has('WARN') && 'A warning harms no data, and does not fail the run. With --strict, warnings are failures too.',
    report.verdict === 'inconclusive' &&
      !report.missingShards &&
      !report.stoppedEarly &&
      'See above what was not checked or was skipped, and whether --only leaves any rule.',
  ];
  return steps.filter((step) => step !== false);
}

function whyUpdate({ suite, suiteOfBaseline = suite }: Report): string | false {
  if (suiteOfBaseline === null)
    return 'The baseline was written by hand, and a reason alone accepts nothing. --update-baseline lists the failures, and keeps your reasons.';
  return (
    suiteOfBaseline !== suite &&
    printable(
      `Version ${suiteOfBaseline} of this suite wrote the baseline, and this is ${suite}, which may send other cases. ` +
        'If your own code has not changed, one run with --update-baseline brings the file up to date.',
    )
  );
}

export function coverageOf({ vectors, generated }: RuleReport): string {
  return `${grouped(vectors)} fixed cases, ${grouped(generated)} generated`;
}

/** A row for each file of the implementation and one for all: its name, the share of its lines that ran, and those that did not. */
export function coverageRows({ coverage = [] }: Report): [string, string, string][] {
  const share = (files: readonly FileCoverage[]): string => {
    const lines = files.reduce((sum, file) => sum + file.lines, 0);
    const run = files.reduce((sum, file) => sum + file.lines - file.missed.length, 0);
    return `${Math.floor((100 * run) / lines)}% of ${grouped(lines)}`;
  };
  const missed = coverage.flatMap((file) => file.missed).length;
  const rows = coverage.map((file): [string, string, string] => [
    printable(file.file),
    share([file]),
    rangesOf(file.missed),
  ]);
  return rows.length > 0 ? [...rows, ['total', share(coverage), counted(missed, 'line')]] : [];
}

function rangesOf(lines: readonly number[]): string {
  const starts = lines.filter((line, index) => lines[index - 1] !== line - 1);
  const ends = lines.filter((line, index) => lines[index + 1] !== line + 1);
  return starts.map((start, index) => (ends[index] === start ? start : `${start}-${ends[index] ?? ''}`)).join(', ');
}
