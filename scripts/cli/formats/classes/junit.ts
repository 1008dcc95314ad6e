import type { ClassesReport, ClassResult } from '../../../../properties/classes/report.js';
import { failsRun, verdictOfClass } from '../../../../properties/classes/verdict.js';
import { detailsOf, headlineOf } from '../../../../properties/classes/wording.js';
import { junitXml, type JunitCase } from '../junit-xml.js';
import { goneTexts, lackingTexts, labelOf, notesOf, remarksOf, titleOf, verdictText } from './wording.js';

const KINDS = { fail: 'failure', inconclusive: 'error', pass: undefined } as const;

/** A test for each class, and one for the run if no class explains its verdict. */
export function junitOf(report: ClassesReport): string {
  const cases = report.classes.map((result) => caseOf(result, report));
  const [kind, outdated] = [KINDS[report.verdict], [...goneTexts(report), ...lackingTexts(report)]];
  if (outdated.length > 0 || (kind && !cases.some(({ result }) => result?.kind === kind)))
    cases.push({
      classname: 'classes',
      name: 'the run',
      result: kind && { kind, message: verdictText(report), details: outdated },
      output: kind ? [] : outdated,
    });
  return junitXml([{ name: titleOf(report), properties: { seed: report.seed }, cases, output: report.notes }]);
}

/** A class that has not passed is a skip only if the settings or the baseline excuse it. */
function caseOf(result: ClassResult, report: ClassesReport): JunitCase {
  const first = result.problems.find((problem) => failsRun(problem, report));
  const kind = KINDS[verdictOfClass(result, report)] ?? (result.status === 'pass' ? undefined : 'skipped');
  const message = first ? headlineOf(first, result) : (remarksOf(result)[0] ?? '');
  const details = result.problems.flatMap((each) => [
    `${labelOf(each)} ${headlineOf(each, result)}`,
    ...detailsOf(each),
  ]);
  return {
    classname: 'classes',
    name: result.name,
    result: kind && { kind, message, details },
    output: [...notesOf(result), ...(kind ? [] : details)],
  };
}
