import { problemsIn } from '../../../properties/report/older-formats.js';
import { worstFirst } from '../../../properties/report/order.js';
import type {
  CorpusCounts,
  FileCoverage,
  ProblemReport,
  Report,
  RuleReport,
  Status,
} from '../../../properties/report/report.js';
import { blockerOf, whyNotChecked, type Blocker } from '../../../properties/report/verdict.js';
import { counted, grouped, problemFacts, problemOf, sentenceOf, titleOf } from '../../../properties/report/wording.js';
import { abridged, printable } from '../../../properties/show/printable.js';

// What each format says of a report as a whole.

export const STATUS_WORDS: Record<Status, string> = { pass: 'pass', fail: 'fail', known: 'known', skip: 'not checked' };

/** Something that needs a look: a problem, or a change from the baseline. */
export interface Notice {
  readonly label: 'FAIL' | 'WARN' | 'NEW' | 'KNOWN' | 'NOW PASSES' | 'NOT CHECKED';
  readonly id: string;
  readonly level: string;
  readonly sentence: string;
  readonly facts: readonly (readonly [label: string, text: string])[];
  /** Absent when it doesn't fail the run. */
  readonly blocker?: Blocker;
  readonly problem?: ProblemReport;
}

/** What fails the run first, and then the worst. */
export function noticesOf(report: Report, withKnown = false): Notice[] {
  const blockers = new Map(report.rules.map((rule) => [rule.id, blockerOf(rule, report)]));
  const problems = worstFirst(problemsIn(report)).map((problem): Notice => {
    const { rule: id, level, breaks, baseline } = problem;
    const counts = (baseline?.status ?? 'new') === 'new' && (level === 'must' || report.strict);
    const blocks = counts && Object.keys(breaks).some((rule) => blockers.get(rule) === 'failure');
    const label = blocks
      ? 'FAIL'
      : baseline?.status === 'known'
        ? 'KNOWN'
        : baseline?.status === 'newer'
          ? 'NEW'
          : 'WARN';
    return {
      label,
      id,
      level,
      sentence: sentenceOf(id, report),
      facts: problemFacts(problem, report),
      blocker: blocks ? 'failure' : undefined,
      problem,
    };
  });
  const changes = report.rules.flatMap((rule): Notice[] => {
    const blocker = blockers.get(rule.id);
    if (!blocker || blocker === 'failure') return [];
    return [
      {
        label: blocker === 'fixed' ? 'NOW PASSES' : 'NOT CHECKED',
        id: rule.id,
        level: rule.level,
        sentence: problemOf(rule, blocker),
        facts: [],
        blocker,
      },
    ];
  });
  const rank = ({ blocker, label }: Notice): number => 2 * Number(label === 'KNOWN') + Number(!blocker);
  return [
    ...problems.filter(({ label }) => withKnown || label !== 'KNOWN').sort((a, b) => rank(a) - rank(b)),
    ...changes,
  ];
}

/** A report with more problems than this opens with a line for each. */
const SHORT_REPORT = 3;

/** The notices that get a line in the index of a long report, each with its case in a few words. */
export function indexOf(notices: readonly Notice[]): [notice: Notice, gist: string][] {
  const lines = notices.flatMap((notice): [Notice, string][] =>
    notice.problem ? [[notice, abridged(printable(notice.problem.failure.input), 100)]] : [],
  );
  return lines.length > SHORT_REPORT ? lines : [];
}

/** What a crash wrote to standard error, line by line. */
export function errorOutputOf({ problem }: Notice): string[] {
  const stderr = problem?.failure.answer.stderr;
  return typeof stderr === 'string' ? stderr.trimEnd().split(/\r?\n/).map(printable) : [];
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
  const { notChecked = {}, notes = [] } = report.implementation;
  const absent = new Map<string, string[]>();
  for (const [name, why] of Object.entries(notChecked)) absent.set(why, [...(absent.get(why) ?? []), name]);
  return [
    ...notes.map((note) => abridged(note, 300)),
    ...((report.entryPoints?.length ?? 0) > 1 || report.isNarrowed
      ? [`Entry points: ${report.entryPoints?.join(', ') ?? ''}.`]
      : []),
    ...[...absent].map(([why, names]) => `Not checked at ${names.join(', ')}: ${abridged(why, 300)}`),
    ...[...unchecked].map(
      ([why, ids]) => `Not checked (${why}): ${ids.length > 2 ? counted(ids.length, 'rule') : ids.join(', ')}`,
    ),
    ...(report.notRun ?? []).map(
      ({ id, reason }) => `Not run, your vector ${abridged(id, 100)}: ${abridged(reason, 300)}`,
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
  const basis = `That rests on ${report.rules.length - countOf(report, 'skip')} of ${counted(report.rules.length, 'rule')}.`;
  if (verdict === 'pass') {
    const everyRule = report.strict ? 'every rule' : 'every "must" rule';
    return `PASS: ${title} ${hasBaseline ? 'matches the baseline' : `conforms to ${everyRule} that was checked`}. ${basis}`;
  }
  const count = (blocker: Blocker): number => report.rules.filter((rule) => blockerOf(rule, report) === blocker).length;
  const problems = noticesOf(report).filter(({ label }) => label === 'FAIL').length;
  const parts = [
    count('failure') > 0 &&
      `has ${counted(problems, 'problem')}${hasBaseline ? ' that the baseline does not list' : ''}`,
    count('fixed') > 0 && `does better than the baseline on ${counted(count('fixed'), 'rule')}`,
    count('newly skipped') > 0 && `is no longer checked on ${counted(count('newly skipped'), 'rule')}`,
  ];
  return [`FAIL: ${title} ${parts.filter(Boolean).join(', and ')}.`, cutShort, basis].filter(Boolean).join(' ');
}

export function nextStepsOf(report: Report): string[] {
  const notices = noticesOf(report);
  const has = (wanted: string): boolean => notices.some(({ blocker, label }) => blocker === wanted || label === wanted);
  const accept = report.hasBaseline ? '--update-baseline' : '--baseline FILE --update-baseline';
  const steps = [
    has('failure') && 'To fix a failure, run its replay command; --save-failures DIR writes each as a PHP script.',
    has('failure') && `To accept these failures for now, add ${accept}.`,
    has('fixed') && 'To take the fixed rules out of the baseline, add --update-baseline.',
    has('newly skipped') && 'Restore what the adapter dropped, or accept the loss with --update-baseline.',
    has('NEW') &&
      "What is marked NEW is found only by a newer edition than the baseline's, and does not fail the run; --update-baseline takes it in.",
    has('WARN') && 'The warnings are "should" rules; --strict makes them fail the run.',
    report.verdict === 'inconclusive' &&
      !report.missingShards &&
      !report.stoppedEarly &&
      "Look at the adapter's features and skips, and at --only.",
  ];
  return steps.filter((step) => step !== false);
}

export function coverageOf({ vectors, generated }: RuleReport): string {
  return `${counted(vectors, 'vector')}, ${grouped(generated)} generated`;
}

/** A row for each file of the implementation: its name, the share of its lines that ran, and those that did not. */
export function coverageRows({ coverage = [] }: Report): [string, string, string][] {
  const row = ({ file, lines, missed }: FileCoverage): [string, string, string] => [
    printable(file),
    `${Math.floor((100 * (lines - missed.length)) / lines)}% of ${grouped(lines)}`,
    abridged(rangesOf(missed), 120),
  ];
  return coverage.map(row);
}

function rangesOf(lines: readonly number[]): string {
  const starts = lines.filter((line, index) => lines[index - 1] !== line - 1);
  const ends = lines.filter((line, index) => lines[index + 1] !== line + 1);
  return starts.map((start, index) => (ends[index] === start ? start : `${start}-${ends[index] ?? ''}`)).join(', ');
}

/** The rules that fail at one entry point or more, each with its status at all of them. */
export function entryPointRows({ rules, entryPoints = [] }: Report, all = false): { id: string; statuses: Status[] }[] {
  const shown = entryPoints.length > 1 ? rules.filter(({ failure }) => all || failure) : [];
  return shown.map((rule) => ({
    id: rule.id,
    statuses: entryPoints.map((name) => rule.entryPoints?.[name] ?? 'skip'),
  }));
}
