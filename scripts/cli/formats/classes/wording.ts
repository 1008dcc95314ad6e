import type { BaselineLine } from '../../../../properties/classes/baseline.js';
import { CLASS_LAWS } from '../../../../properties/classes/laws/laws.js';
import { problemsByCause, type ClassesReport, type ClassProblem } from '../../../../properties/classes/report.js';
import type { ClassResult } from '../../../../properties/classes/report.js';
import { failsRun, isCertain, isWarning, LEVELS, verdictOfClass } from '../../../../properties/classes/verdict.js';
import { countsOf, detailLine, detailsOf, headlineOf, placeOf } from '../../../../properties/classes/wording.js';
import { counted, some } from '../../../../properties/show/counts.js';
import { printable } from '../../../../properties/show/printable.js';

export interface ShownProblem {
  readonly label: string;
  readonly failsRun: boolean;
  readonly headline: string;
  readonly details: readonly string[];
}

export function titleOf({ extension, php, isSandboxed }: ClassesReport): string {
  return `Your classes on ext-mongodb ${extension}, PHP ${php}${isSandboxed ? '' : ', with no sandbox'}`;
}

export function labelOf({ level }: ClassProblem): string {
  return level.toUpperCase();
}

/** What is said of a class beside its status. */
export function remarksOf(result: ClassResult): string[] {
  const { reason, isKnown, problems } = result;
  const known = problems.filter((problem) => problem.isKnown && isCertain(problem)).length;
  return [
    reason && reason + (isKnown ? ' The baseline lists that.' : ''),
    known > 0 && `The baseline lists ${counted(known, 'problem')} of it.`,
    ...notesOf(result),
  ].filter((text) => typeof text === 'string');
}

/** Under a pass, they begin with the properties that were not tested. Those with one reason stand together. */
export function notesOf({ status, properties, notes }: ClassResult): string[] {
  const untested = status === 'pass' ? (properties?.untested ?? []) : [];
  const onUntested = [...new Set(untested.map(({ why }) => why))].map((why) => {
    const names = untested.filter((each) => each.why === why).map(({ name }) => `$${name}`);
    return `${names.join(', ')} ${names.length === 1 ? 'is' : 'are'} not tested. ${why}`;
  });
  return [...onUntested, ...notes];
}

/** Such as "2 of 3". */
export function testedText({ properties }: ClassResult): string | undefined {
  const all = properties ? properties.tested.length + properties.untested.length : 0;
  return all > 0 ? `${properties?.tested.length} of ${all}` : undefined;
}

/** Such as "3 samples, 9,000 stored documents". */
export function documentsText({ documents: { samples, dump } = {} }: ClassResult): string {
  return [samples && counted(samples, 'sample'), dump && counted(dump, 'stored document')].filter(Boolean).join(', ');
}

/** The worst first, without those that the baseline lists. A cause that several classes share is shown once. */
export function shownProblemsOf(report: ClassesReport): ShownProblem[] {
  const classes = report.classes.map((each) => ({
    ...each,
    problems: each.problems.filter(({ isKnown }) => !isKnown),
  }));
  return problemsByCause(classes)
    .flatMap((group) =>
      group.some(({ result }) => result !== group[0]?.result) ? [group] : group.map((each) => [each]),
    )
    .flatMap(([first, ...others]) => (first ? { ...first, others } : []))
    .sort((a, b) => LEVELS.indexOf(a.problem.level) - LEVELS.indexOf(b.problem.level))
    .map(({ problem, result, others }) => ({
      label: labelOf(problem),
      failsRun: failsRun(problem, report),
      headline: headlineOf(problem, result),
      details: [
        ...detailsOf(problem),
        ...(others.length > 0
          ? [detailLine('also', `The same cause seems to give ${counted(others.length, 'more problem')}:`)]
          : []),
        ...others.map((other) =>
          detailLine('', [placeOf(other.problem, other.result), ...countsOf(other.problem)].join(', ')),
        ),
      ],
    }));
}

export function goneTexts({ baseline }: ClassesReport): string[] {
  return (baseline?.gone ?? []).map((line) => `The baseline lists what no longer holds: ${lineText(line)}`);
}

export function lackingTexts({ samples }: ClassesReport): string[] {
  return (samples?.lacking ?? []).map(({ class: name, features }) =>
    printable(features.length > 0 ? `No sample of ${name} has ${some(features)}.` : `${name} has no samples.`),
  );
}

export function addedTexts({ samples }: ClassesReport): string[] {
  return (samples?.added ?? []).map(({ file, count }) => printable(`Added ${counted(count, 'sample')} to ${file}.`));
}

export function lineText({ class: name, property, field, law, source, reason }: BaselineLine): string {
  const place = name + (property === undefined ? '' : `::$${property}`) + (field === undefined ? '' : ` (${field})`);
  const text = `${place} ${law ? `breaks "${CLASS_LAWS[law]}"` : 'is not checked'}${source ? ` in the ${source}` : ''}.`;
  return printable(reason ? `${text} Its reason was: ${reason}` : text);
}

export function verdictText(report: ClassesReport): string {
  const { verdict, classes, samples, seed, runs } = report;
  const count = (isWanted: (result: ClassResult) => unknown): number => classes.filter(isWanted).length;
  const [skipped, unchecked] = [count(({ isSkipped }) => isSkipped), count(({ status }) => status === 'not checked')];
  const warnings = classes.flatMap(({ problems }) => problems).filter(isWarning).length;
  const counts = [
    `${classes.length} ${classes.length === 1 ? 'class' : 'classes'}`,
    `${count(({ status }) => status === 'pass')} passed`,
    `${count(({ status }) => status === 'fail')} failed`,
    unchecked > skipped && `${unchecked - skipped} not checked`,
    skipped > 0 && `${skipped} skipped`,
    warnings > 0 && counted(warnings, 'warning'),
  ];
  return [
    `${verdict === 'inconclusive' ? 'NO VERDICT' : verdict.toUpperCase()}: ${counts.filter(Boolean).join(', ')}.`,
    whyText(report),
    !!samples?.lacking.length &&
      (classes.some(({ status }) => status === 'fail')
        ? 'Mend the failures first. The samples are out of date too, so then run with --update-samples, and commit the folder.'
        : 'The samples are out of date. Run with --update-samples, and commit the folder.'),
    `Each had up to ${counted(runs, 'object')}, with seed ${seed}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What the counts leave unsaid. */
function whyText(report: ClassesReport): string | undefined {
  const { verdict, classes, baseline } = report;
  if (verdict === 'inconclusive')
    return classes.some((result) => verdictOfClass(result, report) === 'inconclusive')
      ? 'Mend what keeps a class from being checked, skip it in the settings, or list it with --update-baseline.'
      : 'The settings skip every class.';
  const news = classes.flatMap(({ problems }) => problems).filter((problem) => failsRun(problem, report)).length;
  if (!baseline)
    return news > 0 && !classes.some(({ status }) => status === 'fail')
      ? 'With --strict, a warning counts too.'
      : undefined;
  if (news + baseline.gone.length === 0) return 'That matches the baseline.';
  return `Against the baseline, ${news} new and ${baseline.gone.length} gone. If that is meant, run --update-baseline.`;
}
