import { printable } from '../show/printable.js';
import type { Report, RuleReport } from './report.js';
import type { Blocker } from './verdict.js';

// What every format says in the same words. A saved report may have been edited, so its text is made printable here.

/** Not `toLocaleString`, whose first call takes as long as 300 cases. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function titleOf({ implementation }: Report): string {
  return printable(`${implementation.name} ${implementation.version}`.trim());
}

export function problemOf({ sentence }: RuleReport, blocker?: Blocker): string {
  if (blocker === 'fixed') return 'The baseline lists this rule, and it now passes.';
  if (blocker === 'newly skipped') return 'This rule was checked when the baseline was written, and no longer is.';
  return printable(sentence);
}

/** The facts of a failure, each with its label. */
export function failureFacts({ failure, baseline }: RuleReport): [label: string, text: string][] {
  if (!failure) return [];
  const { input, expected, actual, explanation, foundBy, failingVectors, sameCauseAs, replay } = failure;
  const others = failingVectors.length > 1 ? ` (${counted(failingVectors.length, 'vector')} fail)` : '';
  const facts: [string, string | undefined][] = [
    ['input', input],
    ...expected.map((text, index): [string, string] => [index === 0 ? 'expected' : 'or', text]),
    ['actual', actual],
    ['why', explanation],
    ['found by', `${foundBy.kind} ${foundBy.name}${others}`],
    ['new', baseline?.newVectors && `not in the baseline: ${baseline.newVectors.join(', ')}`],
    ['see also', sameCauseAs && `${sameCauseAs}, which may have the same cause`],
    ['replay', replay],
  ];
  return facts.flatMap(([label, text]) => (text ? [[label, printable(text)]] : []));
}

export function failureLines(rule: RuleReport): string[] {
  return failureFacts(rule).map(([label, text]) => `${label.padEnd(9)} ${text}`);
}
