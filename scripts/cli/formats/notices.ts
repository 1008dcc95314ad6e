import { harmOf, HARMS, isRare, sortedBy, worstFirst } from '../../../properties/report/order.js';
import type { ProblemReport, Report } from '../../../properties/report/report.js';
import { blockerOf, type Blocker } from '../../../properties/report/rule-status.js';
import {
  changeTexts,
  levelOfRule,
  problemFacts,
  problemOf,
  sentenceOf,
  thrownAt,
} from '../../../properties/report/wording.js';
import { counted } from '../../../properties/show/counts.js';
import { THEN_SENT } from '../../../properties/show/exchange-text.js';
import { abridged, printable } from '../../../properties/show/printable.js';
import { wordsFor } from './offers.js';

// The problems of a report, as every format orders, groups and counts them.

/** Something that needs a look: a problem, or a change from the baseline. */
export interface Notice {
  readonly label: 'FAIL' | 'WARN' | 'KNOWN' | 'CHANGED' | 'NOW PASSES' | 'NOT CHECKED';
  readonly id: string;
  readonly level: string;
  readonly sentence: string;
  readonly facts: readonly (readonly [label: string, text: string])[];
  /** Absent when it doesn't fail the run. */
  readonly blocker?: Blocker;
  readonly problem?: ProblemReport;
  /** Set if it is one of several problems that come from one place: a line of code, or else an entry point. */
  readonly heading?: string;
  /** It stands among those that take an odd input. */
  readonly standsLate?: boolean;
}

const LABELS = ['FAIL', 'WARN', 'KNOWN'] as const;
const CHANGE_LABELS = { changed: 'CHANGED', fixed: 'NOW PASSES', 'newly skipped': 'NOT CHECKED' } as const;

/** What fails the run comes first. Problems of one place, or else of one rule, stand where the worst of them would. */
export function noticesOf(report: Report, withKnown = false): Notice[] {
  const problems = worstFirst(report.problems).map((problem): Notice => {
    const { rule: id, level, baseline, failsRun } = problem;
    const label = failsRun ? 'FAIL' : baseline?.status === 'known' ? 'KNOWN' : 'WARN';
    const facts = problemFacts(problem, report);
    return {
      label,
      id,
      level: levelOfRule(id, level),
      sentence: sentenceOf(id, report),
      facts,
      blocker: failsRun ? 'failure' : undefined,
      problem,
    };
  });
  const changes = report.rules.flatMap((rule): Notice[] => {
    const blocker = blockerOf(rule, report);
    if (!blocker || blocker === 'failure') return [];
    const sentence = problemOf(rule, blocker);
    return [
      {
        label: CHANGE_LABELS[blocker],
        id: rule.id,
        level: levelOfRule(rule.id, rule.level),
        sentence,
        facts: [],
        blocker,
      },
    ];
  });
  const ofRun = changeTexts(report).map((change): Notice => ({
    ...change,
    label: CHANGE_LABELS[change.blocker],
    id: 'some cases',
    level: 'of any rule',
    facts: [],
  }));
  const labels = LABELS.filter((label) => withKnown || label !== 'KNOWN');
  return [
    ...labels.flatMap((label) =>
      together(
        problems.filter((notice) => notice.label === label),
        report,
      ),
    ),
    ...changes,
    ...ofRun,
  ];
}

function together(notices: readonly Notice[], { entryPoints = [] }: Report): Notice[] {
  const lineOf = ({ problem }: Notice): string | undefined => problem && thrownAt(problem.failure);
  const soleEntryPoint = ({ id, problem }: Notice): string | undefined => {
    const [first, second] = problem?.breaks[id] ?? [];
    // A form is tried through the plainest calls only, and they are not to blame for it.
    return second || entryPoints.length < 2 || problem?.failure.request.form ? undefined : first;
  };
  const sharesLine = (notice: Notice): boolean =>
    !!lineOf(notice) && notices.some((other) => other !== notice && lineOf(other) === lineOf(notice));
  const headingOf = (notice: Notice): string | undefined => {
    if (sharesLine(notice)) return `Thrown at ${lineOf(notice) ?? ''}, where one fix may mend several:`;
    const entryPoint = soleEntryPoint(notice);
    const isCompany = (other: Notice): boolean =>
      other.id !== notice.id &&
      soleEntryPoint(other) === entryPoint &&
      !sharesLine(other) &&
      isOdd(other) === isOdd(notice);
    if (!entryPoint || !notices.some(isCompany)) return undefined;
    return `Only in ${wordsFor(entryPoint) ?? printable(entryPoint)}, where one bug may be behind several:`;
  };
  // Only a shared line is sure enough to bring an odd case forward.
  const marked = notices.map((notice) => {
    const heading = headingOf(notice);
    const company = sharesLine(notice) ? notices.filter((other) => lineOf(other) === lineOf(notice)) : [notice];
    const standsLate = company.every(isOdd);
    return { notice: { ...notice, heading, standsLate }, group: `${heading ?? notice.id} ${standsLate}` };
  });
  return sortedBy(marked, ({ notice, group }) => [
    marked.findIndex((other) => other.group === group),
    marked.findIndex((other) => other.group === group && other.notice.id === notice.id),
  ]).map(({ notice }) => notice);
}

function isOdd({ problem }: Notice): boolean {
  return !!problem && isRare(problem);
}

export interface IndexLine {
  readonly number: number;
  readonly notice: Notice;
  readonly input: string;
  readonly symptom: string;
}

const RARE_HEADING = 'The next ones take an input that few applications have.';

/** A line for each problem, in groups. A group of one place has a heading. One problem needs no index. */
export function indexOf(
  notices: readonly Notice[],
  fewest = 2,
): { readonly heading?: string; readonly lines: IndexLine[] }[] {
  const groups: { heading?: string; lines: IndexLine[] }[] = [];
  for (const [index, notice] of notices.entries()) {
    const { input, symptom, explanation } = notice.problem?.failure ?? {};
    if (input === undefined) continue;
    const previous = notices[index - 1];
    const divides = previous?.label === notice.label && !previous.standsLate && notice.standsLate === true;
    if (!previous || previous.heading !== notice.heading || previous.label !== notice.label || divides)
      groups.push({
        heading: [divides && RARE_HEADING, notice.heading].filter(Boolean).join(' ') || undefined,
        lines: [],
      });
    const texts = {
      input: abridged(printable(withoutTheWay(input)), 90),
      symptom: abridged(printable(symptom ?? `(${explanation})`), 160),
    };
    groups.at(-1)?.lines.push({ number: index + 1, notice, ...texts });
  }
  return groups.flatMap(({ lines }) => lines).length >= fewest ? groups : [];
}

/** A line of the index has room only for the call that takes the value. */
function withoutTheWay(input: string): string {
  const end = input.lastIndexOf(THEN_SENT);
  return end < 0 ? input : input.slice(0, end).replace(/^\$\w+ = /, '');
}

/** Such as "5 problems (3 failures and 2 warnings)". A failure is a problem that fails a run, unless a baseline lists it. */
export function problemCount(problems: readonly ProblemReport[], { strict }: Report): string {
  const failures = problems.filter(({ level }) => level === 'must' || strict).length;
  return `${counted(problems.length, 'problem')} (${counted(failures, 'failure')} and ${counted(problems.length - failures, 'warning')})`;
}

/** The problems that no baseline lists. */
export function unlistedProblems(report: Report): ProblemReport[] {
  return report.problems.filter(({ baseline }) => baseline?.status !== 'known');
}

/** How many problems there are and what they do: a sentence, and then a line for each kind of harm. */
export function overviewOf(report: Report): { readonly sentence: string; readonly harms: string[] } | undefined {
  const problems = unlistedProblems(report);
  if (problems.length < 2) return undefined;
  const harms = HARMS.flatMap((harm, index) => {
    const { length } = problems.filter((problem) => harmOf(problem) === index);
    return length > 0 ? `in ${length}, ${harm}` : [];
  });
  const scope = report.hasBaseline ? ' that the baseline does not list' : '';
  return {
    sentence: `Found ${problemCount(problems, report)}${scope}. What an application would meet comes first, so begin with number 1.`,
    harms,
  };
}

/** What a crash wrote to standard error, line by line. */
export function errorOutputOf({ problem }: Notice): string[] {
  const stderr = problem?.failure.answer.stderr;
  return typeof stderr === 'string' ? stderr.trimEnd().split(/\r?\n/).map(printable) : [];
}
