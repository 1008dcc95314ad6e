import { markup, type Markup } from '../markup.js';
import { failsRun, type ClassesReport, type ClassResult } from '../../../../properties/classes/report.js';
import { detailsOf, headlineOf, LABELS, titleOf } from '../../../../properties/classes/wording.js';

/** A test for each class. One that is not checked is a skip, unless it decides the exit code. */
export function junitOf(report: ClassesReport): string {
  const kinds = report.classes.map((result) => kindOf(result, report));
  const count = (kind: string): number => kinds.filter((each) => each === kind).length;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="php-bson-conformance" time="0">
  <testsuite name="${titleOf(report)}" tests="${kinds.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}" time="0">
    <properties><property name="seed" value="${report.seed}"/></properties>
${report.classes.map((result, index) => testCase(result, kinds[index]))}  </testsuite>
</testsuites>
`.source;
}

function kindOf(result: ClassResult, { verdict, strict }: ClassesReport): string | undefined {
  if (verdict === 'inconclusive') return 'error';
  if (failsRun(result, strict)) return 'failure';
  return result.status === 'not checked' ? 'skipped' : undefined;
}

function testCase(result: ClassResult, kind: string | undefined): Markup {
  const [first] = result.problems;
  const message = result.reason ?? (first ? headlineOf(first, result) : '');
  const details = result.problems.flatMap((each) => [
    `${LABELS[each.level]} ${headlineOf(each, result)}`,
    ...detailsOf(each),
  ]);
  const outcome = kind && markup`<${kind} message="${message}">${details.join('\n')}</${kind}>`;
  const output = [...result.notes, ...(kind ? [] : details)].join('\n');
  return markup`    <testcase classname="classes" name="${result.name}" time="0">${outcome}<system-out>${output}</system-out></testcase>\n`;
}
