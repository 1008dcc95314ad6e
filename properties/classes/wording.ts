import { counted, grouped } from '../show/counts.js';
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

export function detailsOf(problem: ClassProblem): string[] {
  const { documents: { origins = [], what = '' } = {}, build, stored, before, after, error, hook, hint } = problem;
  const statements = build.join(' ').length > ONE_LINE || build.length === 0 ? build : [build.join(' ')];
  const facts = [
    ...origins.flatMap(({ count, examples }, at) => [
      ['found', `${countsOf(problem)[at]} ${count === 1 ? what.replace(/^have/, 'has') : what}`] as const,
      [count > examples.length ? 'such as' : 'namely', examples.join(', ')] as const,
    ]),
    ...statements.map((statement, index) => [index === 0 ? 'build' : '', statement] as const),
    ...Object.entries({ stored, before, after, error, hook: error?.includes(`(${hook})`) ? undefined : hook, hint }),
  ];
  return facts.flatMap(([label, text]) => (text === undefined ? [] : detailLine(label, text)));
}

/** Such as "412 of 9,000 documents in shop.users", for each collection or file. */
export function countsOf({ documents }: ClassProblem): string[] {
  const noun = documents?.source === 'samples' ? 'sample' : 'document';
  return (documents?.origins ?? []).map(
    ({ name, count, total }) => `${grouped(count)} of ${counted(total, noun)} in ${name}`,
  );
}

export function detailLine(label: string, text: string): string {
  return `  ${label.padEnd(8)}${printable(text)}`;
}
