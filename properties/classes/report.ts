import type { ClassLaw } from './laws/laws.js';
import type { TypeMap } from './source/declarations.js';

export const CLASSES_FORMAT = 1;
export const DEFAULT_OBJECTS = 100;

/** One bug, with the smallest object that shows it. All values are text, as a report shows them. */
export interface ClassProblem {
  /** In `doubt`, the class may not be to blame, and counts as not checked. */
  readonly level: 'fail' | 'warn' | 'doubt';
  readonly law: ClassLaw;
  readonly sentence: string;
  /** The class that has the property. */
  readonly class: string;
  readonly property?: string;
  /** The way on from the property, such as `[0]->amount`. */
  readonly path?: string;
  /** PHP statements. */
  readonly build: readonly string[];
  readonly stored?: string;
  readonly before?: string;
  readonly after?: string;
  readonly error?: string;
  readonly hint: string;
}

export interface ClassResult {
  readonly name: string;
  readonly status: 'pass' | 'fail' | 'not checked';
  /** Why it is not checked. */
  readonly reason?: string;
  /** The settings say not to check it. */
  readonly isSkipped?: boolean;
  /** How many were written. */
  readonly objects: number;
  /** The one that its objects were read with. */
  readonly typeMap?: TypeMap;
  readonly problems: readonly ClassProblem[];
  readonly notes: readonly string[];
}

export interface ClassesReport {
  readonly format: typeof CLASSES_FORMAT;
  readonly suite: string;
  readonly php: string;
  readonly extension: string;
  readonly seed: number;
  readonly runs: number;
  readonly strict: boolean;
  readonly verdict: 'pass' | 'fail' | 'inconclusive';
  readonly classes: readonly ClassResult[];
}

export function failsRun({ status, isSkipped, problems }: ClassResult, strict: boolean): boolean {
  return status === 'fail' || (strict && !isSkipped && (status === 'not checked' || problems.length > 0));
}

export function verdictOf(classes: readonly ClassResult[], strict: boolean): ClassesReport['verdict'] {
  if (classes.every(({ status }) => status === 'not checked')) return 'inconclusive';
  return classes.some((each) => failsRun(each, strict)) ? 'fail' : 'pass';
}
