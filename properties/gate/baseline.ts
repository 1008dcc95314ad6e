import type { Via } from '../../vectors/calls.js';
import { FORMATS } from '../../vectors/files/schema.js';
import type { Expectations } from './expectations.js';

/** The results of one run, stored briefly, with the reasons why a project lives with its failures. */
export interface Baseline extends Expectations {
  readonly format: number;
  /** The version of php-bson-conformance that wrote it. */
  readonly suite?: string;
  readonly failures: Readonly<Record<string, BaselineEntry>>;
}

export interface BaselineEntry {
  /** For people. It accepts nothing. */
  readonly reason?: string;
  readonly problems?: readonly StoredProblem[];
}

/** A problem of the baseline's run. It is for people, and for a search with cases that the run did not have. */
export interface StoredProblem {
  /** The smallest input that shows it. */
  readonly input?: string;
  /** The outcome of that input. */
  readonly answer?: string;
  /** The id of the case that was shrunk to it. */
  readonly case?: string;
  /** Its direction. Absent for both. */
  readonly op?: string;
  readonly needs?: readonly string[];
  /** The calls by which it fails. Absent for all. */
  readonly via?: readonly Via[];
}

export const EMPTY_BASELINE: Baseline = { format: FORMATS.baseline, failures: {} };

export interface ListedProblem {
  readonly rule: string;
  readonly stored: StoredProblem;
}

export function listedProblemsOf({ failures }: Baseline = EMPTY_BASELINE): ListedProblem[] {
  return Object.entries(failures).flatMap(([rule, { problems = [] }]) => problems.map((stored) => ({ rule, stored })));
}
