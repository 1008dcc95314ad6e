import type { Via } from '../../vectors/calls.js';
import { within } from '../../vectors/files/json-file.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { ruleById } from '../../vectors/rules.js';
import type { OlderEntry, OlderProblem } from '../report/older-formats.js';
import { readOutcomes } from './outcomes.js';
import type { CasesOfRun } from './results.js';
import { selectionOf } from './selection.js';

/** The results of one run, stored briefly, with the reasons why a project lives with its failures. */
export interface Baseline extends Partial<CasesOfRun> {
  readonly format: number;
  /** Up to format 3: the rules whose vectors the adapter skipped. */
  readonly skipped?: readonly string[];
  readonly failures: Readonly<Record<string, BaselineEntry>>;
  /** A line for each vector or generated case that is not answered rightly: its outcome, in each of its forms. */
  readonly outcomes?: Readonly<Record<string, string>>;
}

/** One with only a reason accepts every failure of a case that exercises its rule. */
export interface BaselineEntry extends OlderEntry {
  readonly reason?: string;
  readonly problems?: readonly StoredProblem[];
}

/** A problem of the baseline's run. It is for people, and for a search with cases that the run did not have. */
export interface StoredProblem extends OlderProblem {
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
  /** For crashes that no case alone causes: in a report, how many there were; in a baseline, how many a run may have. */
  readonly crashes?: number;
}

/** All that a problem needs if its cases pass in a fresh process. */
export const EARLIER_REQUESTS = 'earlier requests';

/** Whether the problem makes the answers of a run depend on their order. */
export function dependsOnOrder({ needs, crashes }: StoredProblem): boolean {
  return !crashes && !!needs?.includes(EARLIER_REQUESTS);
}

export interface ListedProblem {
  readonly rule: string;
  readonly stored: StoredProblem;
}

export function listedProblemsOf({ failures }: Baseline): ListedProblem[] {
  return Object.entries(failures).flatMap(([rule, { problems = [] }]) => problems.map((stored) => ({ rule, stored })));
}

/** The file as it is stored, in whichever format. */
export function loadBaseline(path: string): Baseline {
  const stored = readStoredFile(path, 'baseline') as Baseline;
  const { skipped = [], only, failures, outcomes } = stored;
  for (const id of skipped) within(`${path}: at /skipped`, () => ruleById(id));
  for (const id of Object.keys(failures)) within(`${path}: at /failures`, () => ruleById(id));
  within(`${path}: at /only`, () => selectionOf(only));
  within(`${path}: at /outcomes`, () => readOutcomes(outcomes));
  return stored;
}

export function saveBaseline(path: string, baseline: Baseline): void {
  writeTextFile(path, `${laidOut(baseline, '')}\n`);
}

/** JSON in which a request or a list of names takes one line, so that a change to the file is a short diff. */
function laidOut(json: unknown, indent: string, key = ''): string {
  const members =
    typeof json === 'object' && json !== null ? Object.entries(json).filter(([, each]) => each !== undefined) : [];
  if (members.length === 0 || (Array.isArray(json) && key !== 'problems')) return JSON.stringify(json);
  const lines = members.map(([name, member]) => {
    const label = Array.isArray(json) ? '' : `${JSON.stringify(name)}: `;
    return `${indent}  ${label}${laidOut(member, `${indent}  `, name)}`;
  });
  const [open, close] = Array.isArray(json) ? '[]' : '{}';
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}
