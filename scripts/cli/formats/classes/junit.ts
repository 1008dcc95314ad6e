import type { ClassesReport, ClassResult } from '../../../../properties/classes/report.js';
import { failsRun, verdictOfClass } from '../../../../properties/classes/verdict.js';
import { detailsOf, headlineOf } from '../../../../properties/classes/wording.js';
import { markup, type Markup } from '../markup.js';
import { goneTexts, lackingTexts, labelOf, notesOf, remarksOf, titleOf, verdictText } from './wording.js';

interface TestCase {
  readonly name: string;
  readonly kind?: 'failure' | 'error' | 'skipped';
  readonly message: string;
  readonly details: readonly string[];
  readonly notes: readonly string[];
}

const KINDS = { fail: 'failure', inconclusive: 'error', pass: undefined } as const;

/** A test for each class, and one for the run if no class explains its verdict. */
export function junitOf(report: ClassesReport): string {
  const cases = report.classes.map((result) => caseOf(result, report));
  const [kind, outdated] = [KINDS[report.verdict], [...goneTexts(report), ...lackingTexts(report)]];
  if (outdated.length > 0 || (kind && !cases.some((each) => each.kind === kind)))
    cases.push({ name: 'the run', kind, message: verdictText(report), details: outdated, notes: [] });
  const count = (wanted: TestCase['kind']): number => cases.filter((each) => each.kind === wanted).length;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="php-bson-conformance" time="0">
  <testsuite name="${titleOf(report)}" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}" time="0">
    <properties><property name="seed" value="${report.seed}"/></properties>
${cases.map(markupOf)}    <system-out>${report.notes.join('\n')}</system-out>
  </testsuite>
</testsuites>
`.source;
}

/** A class that has not passed is a skip only if the settings or the baseline excuse it. */
function caseOf(result: ClassResult, report: ClassesReport): TestCase {
  const first = result.problems.find((problem) => failsRun(problem, report));
  return {
    name: result.name,
    kind: KINDS[verdictOfClass(result, report)] ?? (result.status === 'pass' ? undefined : 'skipped'),
    message: first ? headlineOf(first, result) : (remarksOf(result)[0] ?? ''),
    details: result.problems.flatMap((each) => [`${labelOf(each)} ${headlineOf(each, result)}`, ...detailsOf(each)]),
    notes: notesOf(result),
  };
}

function markupOf({ name, kind, message, details, notes }: TestCase): Markup {
  const outcome = kind && markup`<${kind} message="${message}">${details.join('\n')}</${kind}>`;
  const output = [...notes, ...(kind ? [] : details)].join('\n');
  return markup`    <testcase classname="classes" name="${name}" time="0">${outcome}<system-out>${output}</system-out></testcase>\n`;
}
