import { readPlace } from '../../vectors/exchange.js';
import { isJsonObject } from '../../vectors/notation/json-fields.js';
import { findRule, type Level } from '../../vectors/rules.js';
import { NO_VALID_ANSWER } from '../answers/mismatch.js';
import { STACK_FRAME } from '../implementations/error-output.js';
import { counted, some } from '../show/counts.js';
import { printable } from '../show/printable.js';
import { extensionWith } from './newest-extension.js';
import { caseIdsOf, type FailureReport, type ProblemReport, type Report, type RuleReport } from './report.js';
import type { Blocker } from './rule-status.js';

// What every format says in the same words. A saved report may have been edited, so its text is made printable here.

const NOW_RIGHT = 'These cases failed or were skipped before, and are now right';

export function titleOf({ implementation }: Report): string {
  return printable(`${implementation.name} ${implementation.version}`.trim());
}

export function problemOf({ sentence, baseline }: RuleReport, blocker?: Blocker): string {
  if (blocker === 'fixed' && baseline?.nowPassing) return printable(`${NOW_RIGHT}: ${some(baseline.nowPassing)}.`);
  if (blocker === 'newly skipped') return 'This rule was checked when the baseline was written, and no longer is.';
  return printable(sentence);
}

export interface ChangeText {
  readonly blocker: Exclude<Blocker, 'failure'>;
  readonly sentence: string;
}

/** How the run differs from its baseline, where no problem and no single rule shows that. */
export function changeTexts({ changes, rules, problems }: Report): ChangeText[] {
  if (!changes) return [];
  const shown = new Set([
    ...rules.flatMap(({ baseline }) => baseline?.nowPassing ?? []),
    ...problems.filter(({ failsRun }) => failsRun).flatMap(caseIdsOf),
  ]);
  const lists = [
    ['changed', 'These cases fail, and the baseline has no line for that', changes.nowWrong],
    ['changed', 'These cases failed before, and now fail in another way', changes.failOtherwise],
    ['fixed', NOW_RIGHT, changes.nowRight],
    ['newly skipped', 'The adapter skips cases for which the baseline expects an answer', changes.nowSkipped],
    ['newly skipped', 'A failure kept cases from being sent for which the baseline expects an answer', changes.notSent],
    ['newly skipped', 'The adapter no longer offers what it did when the baseline was written', changes.lost],
  ] as const;
  return lists.flatMap(([blocker, lead, all]) => {
    const names = all.filter((name) => !shown.has(name));
    return names.length > 0 ? { blocker, sentence: printable(`${lead}: ${some(names)}.`) } : [];
  });
}

/** For the formats that go rule by rule: all that fails the run, for when none of their rules does. */
export function linesBesideRules(report: Report): string[] {
  const problems = report.problems.filter(({ failsRun }) => failsRun);
  return [
    ...changeTexts(report).map(({ sentence }) => sentence),
    ...problems.flatMap((problem) => linesOf([['rule', printable(problem.rule)], ...problemFacts(problem, report)])),
  ];
}

/** Failures that were seen, and that do not count. */
export function asidesOf({ timedOutOnce, otherFailures, otherProblems = [] }: Report): string[] {
  const rules = new Set(otherProblems.filter(({ baseline }) => baseline?.status !== 'known').map(({ rule }) => rule));
  const asides = [
    timedOutOnce && `The adapter timed out once, at ${timedOutOnce}. That did not happen again, so it does not count.`,
    otherFailures &&
      `${counted(otherFailures, 'case')} failed outside what was asked for${rules.size > 0 ? `, under ${some([...rules])}` : ''}. ` +
        'That does not count here, and a run without --only and --entry shows it.',
  ];
  return asides.flatMap((aside) => (aside ? printable(aside) : []));
}

/** A rule has one level, the catalogue's. That of a report says how grave its failure is. */
export function levelOfRule(id: string, inReport: Level): Level {
  return findRule(id)?.level ?? inReport;
}

export function sentenceOf(id: string, { rules }: Report): string {
  return printable(rules.find((rule) => rule.id === id)?.sentence ?? findRule(id)?.sentence ?? '');
}

type Fact = [label: string, text: string | false | undefined];

const FINDERS = {
  vector: 'the fixed case',
  'user vector': 'the user vector',
  corpus: 'the corpus test',
  baseline: "the baseline's case for",
  law: 'a generated case of the law',
};
const OTHER_LEVELS = {
  must: 'a failure, since data is changed or lost',
  should: 'a warning, since no data is changed in silence',
};
const SHOWN_FRAMES = 5;

/** The facts of a problem, each with its label. */
export function problemFacts(problem: ProblemReport, report: Report): [label: string, text: string][] {
  const { rule, level, failure, needs, breaks, cases, baseline } = problem;
  const extension = extensionWith(problem, report);
  const { foundBy } = failure;
  const others = Object.keys(breaks).filter((id) => id !== rule);
  return printed([
    ...caseFacts(failure),
    ['counts as', level !== levelOfRule(rule, level) && OTHER_LEVELS[level]],
    ['only with', triggersOf(rule, needs)],
    ['seen in', (report.entryPoints?.length ?? 0) > 1 && breaks[rule]?.join(', ')],
    ['also', others.length > 0 && `cases of these rules fail with it: ${some(others, 6)}`],
    ['shared', extension && `${extension} has a problem here too, and fails the same fixed case`],
    [
      'found by',
      `${FINDERS[foundBy.kind]} ${foundBy.name}${cases.length > 1 ? ` (${counted(cases.length, 'fixed case')} fail)` : ''}`,
    ],
    [
      'new',
      baseline?.cases?.length ? `not in the baseline, or failing in another way: ${some(baseline.cases)}` : undefined,
    ],
    ...firstFramesOf(failure.answer.stderr).map((line, index): Fact => [index === 0 ? 'stack' : '', `| ${line}`]),
    ['see also', failure.sameCauseAs],
    ['replay', failure.replay],
  ]);
}

function caseFacts(failure: FailureReport): Fact[] {
  const { earlier = [], input, expected, actual, explanation } = failure;
  return [
    ...earlier.slice(0, 3).map((each, index): Fact => [index === 0 ? 'after' : 'and', each.input]),
    ['and', earlier.length > 3 && counted(earlier.length - 3, 'more request')],
    ['input', input],
    ...expected.map((text, index): Fact => [index === 0 ? 'expected' : 'or', text]),
    ['actual', actual],
    ['thrown at', thrownAt(failure)],
    // The line above has said how.
    ['why', explanation.replace(NO_VALID_ANSWER, '').replace(/^; /, '')],
  ];
}

/** The file and the line in the implementation, for an exception whose adapter gave them. */
export function thrownAt({ answer: { error } }: FailureReport): string | undefined {
  const place = isJsonObject(error) ? readPlace(error.at) : undefined;
  return place && printable(`${place.file}:${place.line}`);
}

export function linesOf(facts: readonly (readonly [string, string])[]): string[] {
  return facts.map(([label, text]) => `${label.padEnd(9)} ${text}`);
}

/** For the formats that go rule by rule: its own problems, or else its failing vector and the problem behind that. */
export function ruleLines({ id, failure }: RuleReport, report: Report): string[] {
  const isNews = report.problems.some(({ failsRun, breaks }) => failsRun && Object.hasOwn(breaks, id));
  const own = report.problems.filter(({ rule, baseline }) => rule === id && !(isNews && baseline?.status === 'known'));
  if (own.length > 0) return own.flatMap((problem) => linesOf(problemFacts(problem, report)));
  return failure
    ? linesOf(printed([...caseFacts(failure), ['cause', failure.sameCauseAs], ['replay', failure.replay]]))
    : [];
}

function printed(facts: readonly Fact[]): [string, string][] {
  return facts.flatMap(([label, text]) => (text ? [[label, printable(text)]] : []));
}

/** What the case has to hold in order to fail, unless the rule says it all, or nearly any case holds it. */
function triggersOf(rule: string, needs: readonly string[]): string | undefined {
  const telling = needs.filter(
    (need) =>
      !['a BSON type', 'a nested array or object', 'encode/root/document', 'decode/default/root'].includes(need),
  );
  const subjects = new Set(telling.map((need) => findRule(need)?.subject ?? need));
  const isInAnother = (subject: string): boolean => [...subjects].some((other) => other.startsWith(`${subject} of `));
  return telling.some((need) => need !== rule)
    ? [...subjects].filter((each) => !isInAnother(each)).join('; ')
    : undefined;
}

/** The top of the first stack trace in what a crash wrote, with the line that introduces it. */
function firstFramesOf(stderr: unknown): string[] {
  const lines = typeof stderr === 'string' ? stderr.split(/\r?\n/).map((line) => line.trim()) : [];
  const start = lines.findIndex((line) => STACK_FRAME.test(line));
  return start < 0 ? [] : lines.slice(Math.max(0, start - 1), start + SHOWN_FRAMES).filter(Boolean);
}
