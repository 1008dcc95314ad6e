import { printable } from '../show/printable.js';
import type { ClassProblem, ClassResult } from './report.js';

const ONE_LINE = 110;

/** Such as `App\Post::$tags`. A codec or a holder is named before the class. */
export function placeOf(problem: ClassProblem, { name }: Pick<ClassResult, 'name'>): string {
  const { class: owner, property, path = '', field } = problem;
  const place = owner + (property === undefined ? '' : `::$${property}${path}`);
  const inField = field === undefined ? '' : `, in the field ${JSON.stringify(field)}`;
  return printable((owner === name ? place : `${name}, in ${place}`) + inField);
}

export function headlineOf(problem: ClassProblem, result: Pick<ClassResult, 'name'>): string {
  return `${placeOf(problem, result)}: ${problem.sentence}`;
}

export function detailsOf({ build, stored, before, after, error, hint }: ClassProblem): string[] {
  const statements = build.join(' ').length > ONE_LINE ? build : [build.join(' ')];
  const facts = [
    ...statements.map((statement, index) => [index === 0 ? 'build' : '', statement] as const),
    ...Object.entries({ stored, before, after, error, hint }),
  ];
  return facts.flatMap(([label, text]) => (text === undefined ? [] : detailLine(label, text)));
}

export function detailLine(label: string, text: string): string {
  return `  ${label.padEnd(8)}${printable(text)}`;
}
