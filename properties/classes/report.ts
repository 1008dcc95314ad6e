import type { BaselineLine } from './baseline.js';
import type { ClassLaw } from './laws/laws.js';
import type { JsonTypeMap } from './source/declarations.js';
import type { ClassStatus, Severity, ClassesVerdict } from './verdict.js';

export const CLASSES_FORMAT = 1;
export const DEFAULT_OBJECTS = 100;

/** Where documents come from that no object of this run wrote. */
export type StoredSource = 'samples' | 'dump';

/** The documents of one collection, or of one file of samples, that have a problem. */
export interface StoredOrigin {
  readonly name: string;
  readonly count: number;
  /** How many it has of that class. */
  readonly total: number;
  /** The first few, by their `_id` or their number. */
  readonly examples: readonly string[];
}

/** One bug, with the smallest object or the stored documents that show it. All values are text, as a report shows them. */
export interface ClassProblem {
  readonly level: Severity;
  readonly law: ClassLaw;
  readonly sentence: string;
  /** The class that has the property. */
  readonly class: string;
  readonly property?: string;
  /** The way on from the property, such as `[0]->amount`. */
  readonly path?: string;
  /** The document's field, where no property is known for it. */
  readonly field?: string;
  readonly documents?: {
    readonly source: StoredSource;
    /** What follows "3 of 10 documents". */
    readonly what: string;
    /** That of the field. */
    readonly type?: string;
    readonly origins: readonly StoredOrigin[];
  };
  /** PHP statements. Stored documents have none. */
  readonly build: readonly string[];
  readonly stored?: string;
  readonly before?: string;
  readonly after?: string;
  readonly error?: string;
  /** The file and the line in the hook. */
  readonly hook?: string;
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
  /** Set if this is what only one source showed of the class. A report that is written has them joined. */
  readonly source?: StoredSource;
  readonly status: ClassStatus;
  /** Why it is not checked or, if it fails, why it is not wholly checked. */
  readonly reason?: string;
  /** The settings say not to check it. */
  readonly isSkipped?: boolean;
  /** The baseline lists it as not checked. */
  readonly isKnown?: boolean;
  /** How many were written. */
  readonly objects: number;
  /** How many stored ones were read. */
  readonly documents?: Readonly<Partial<Record<StoredSource, number>>>;
  /** Absent if no object came back. */
  readonly properties?: PropertyCoverage;
  /** The one that its objects were read with. */
  readonly typeMap?: JsonTypeMap;
  readonly problems: readonly ClassProblem[];
  readonly notes: readonly string[];
}

export interface SamplesResult {
  readonly folder: string;
  /** What today's classes write, and no sample has. A class without any sample has no `features`. */
  readonly lacking: readonly { readonly class: string; readonly features: readonly string[] }[];
  readonly added: readonly { readonly file: string; readonly count: number }[];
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
  readonly typeMap: JsonTypeMap;
  /** What holds for the whole run, and is said first. */
  readonly notes: readonly string[];
  /** Set if the run was held to a baseline. `gone` has the lines of that file which no longer hold. */
  readonly baseline?: { readonly gone: readonly BaselineLine[] };
  /** Each is set if the run had that source. */
  readonly samples?: SamplesResult;
  readonly dump?: { readonly documents: number };
  readonly verdict: ClassesVerdict;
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

/** One result for each class, with the worst status that any source gave it. */
export function withSourcesJoined(report: ClassesReport): ClassesReport {
  const byName = new Map<string, ClassResult>();
  for (const each of report.classes) {
    const [first, result] = [byName.get(each.name), { ...each, source: undefined }];
    byName.set(result.name, first ? joined(first, result) : result);
  }
  return { ...report, classes: [...byName.values()] };
}

function joined(first: ClassResult, next: ClassResult): ClassResult {
  const unchecked = [first, next].filter(({ reason }) => reason !== undefined);
  return {
    ...first,
    status: first.status === 'fail' || next.status === 'pass' ? first.status : next.status,
    reason: unchecked.map(({ reason }) => reason).join(' ') || undefined,
    isKnown: (unchecked.length > 0 && unchecked.every(({ isKnown }) => isKnown)) || undefined,
    documents: { ...first.documents, ...next.documents },
    problems: [...first.problems, ...next.problems],
    notes: [...first.notes, ...next.notes],
  };
}
