import { counted } from '../show/counts.js';
import { printable } from '../show/printable.js';
import type { ClassesReport, ClassProblem, ClassResult } from './report.js';

const ONE_LINE = 110;

export const LABELS = { fail: 'FAIL', warn: 'WARN', doubt: 'DOUBT' } as const;

export function titleOf({ extension, php }: ClassesReport): string {
  return `Your classes on ext-mongodb ${extension}, PHP ${php}`;
}

/** The problems of all classes, a level at a time. */
export function problemsByLevel(
  { classes }: ClassesReport,
  levels: readonly ClassProblem['level'][],
): { readonly problem: ClassProblem; readonly result: ClassResult }[] {
  const all = classes.flatMap((result) => result.problems.map((problem) => ({ problem, result })));
  return levels.flatMap((level) => all.filter(({ problem }) => problem.level === level));
}

/** Such as `App\Post::$tags: a list is stored as a BSON array`. A codec or a holder is named before the class. */
export function headlineOf(problem: ClassProblem, { name }: Pick<ClassResult, 'name'>): string {
  const { class: owner, property, path = '', sentence } = problem;
  const place = owner + (property === undefined ? '' : `::$${property}${path}`);
  return printable(`${owner === name ? place : `${name}, in ${place}`}: ${sentence}`);
}

export function detailsOf({ build, stored, before, after, error, hint }: ClassProblem): string[] {
  const statements = build.join(' ').length > ONE_LINE ? build : [build.join(' ')];
  const facts = [
    ...statements.map((statement, index) => [index === 0 ? 'build' : '', statement] as const),
    ...Object.entries({ stored, before, after, error, hint }),
  ];
  return facts.flatMap(([label, text]) => (text === undefined ? [] : `  ${label.padEnd(8)}${printable(text)}`));
}

export function verdictText({ verdict, classes, strict, seed, runs }: ClassesReport): string {
  const count = (status: ClassResult['status']): number => classes.filter((each) => each.status === status).length;
  const warnings = classes.flatMap(({ problems }) => problems).filter(({ level }) => level === 'warn').length;
  if (verdict === 'inconclusive') return 'NO VERDICT: no class could be checked.';
  const counts = [
    `${count('pass')} passed`,
    `${count('fail')} failed`,
    ...(count('not checked') > 0 ? [`${count('not checked')} not checked`] : []),
    ...(warnings > 0 ? [counted(warnings, 'warning')] : []),
  ];
  const why = verdict === 'fail' && strict && count('fail') === 0 ? ' With --strict, those count too.' : '';
  const all = `${classes.length} ${classes.length === 1 ? 'class' : 'classes'}`;
  return `${verdict.toUpperCase()}: ${all}, ${counts.join(', ')}.${why} Each had up to ${counted(runs, 'object')}, with seed ${seed}.`;
}
