import type { BaselineLine } from './baseline.js';
import type { ClassLaw } from './laws/laws.js';
import type { TypeMap } from './source/declarations.js';
import type { ClassStatus, Level, Verdict } from './verdict.js';

export const CLASSES_FORMAT = 1;
export const DEFAULT_OBJECTS = 100;

/** One bug, with the smallest object that shows it. All values are text, as a report shows them. */
export interface ClassProblem {
  readonly level: Level;
  readonly law: ClassLaw;
  readonly sentence: string;
  /** The class that has the property. */
  readonly class: string;
  readonly property?: string;
  /** The way on from the property, such as `[0]->amount`. */
  readonly path?: string;
  /** The document's field, where no property is known for it. */
  readonly field?: string;
  /** PHP statements. */
  readonly build: readonly string[];
  readonly stored?: string;
  readonly before?: string;
  readonly after?: string;
  readonly error?: string;
  readonly hint: string;
  /** The same for problems that seem to have one cause. It means nothing else. */
  readonly cause: string;
  /** The baseline lists it. */
  readonly isKnown?: boolean;
}

/** A property is tested if it came back with at least two values. One that the settings ignore is in neither list. */
export interface PropertyCoverage {
  readonly tested: readonly string[];
  /** `why` says what would reach it. */
  readonly untested: readonly { readonly name: string; readonly why: string }[];
}

export interface ClassResult {
  readonly name: string;
  readonly status: ClassStatus;
  /** Why it is not checked or, if it fails, why it is not wholly checked. */
  readonly reason?: string;
  /** The settings say not to check it. */
  readonly isSkipped?: boolean;
  /** The baseline lists it as not checked. */
  readonly isKnown?: boolean;
  /** How many were written. */
  readonly objects: number;
  /** Absent if no object came back. */
  readonly properties?: PropertyCoverage;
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
  readonly isSandboxed: boolean;
  /** The run's. The settings may give a class another. */
  readonly typeMap: TypeMap;
  /** What holds for the whole run, and is said first. */
  readonly notes: readonly string[];
  /** Set if the run was held to a baseline. `gone` has the lines of that file which no longer hold. */
  readonly baseline?: { readonly gone: readonly BaselineLine[] };
  readonly verdict: Verdict;
  readonly classes: readonly ClassResult[];
}

export interface ProblemOfClass {
  readonly problem: ClassProblem;
  readonly result: ClassResult;
}

/** The problems of these classes, with those of one cause together. */
export function problemsByCause(classes: readonly ClassResult[]): ProblemOfClass[][] {
  const groups = new Map<string, ProblemOfClass[]>();
  for (const result of classes)
    for (const problem of result.problems)
      groups.set(problem.cause, [...(groups.get(problem.cause) ?? []), { problem, result }]);
  return [...groups.values()];
}
