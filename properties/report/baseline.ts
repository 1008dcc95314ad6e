import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import type { Via } from '../../vectors/entry-points.js';
import { readRequest, type JsonFields } from '../../vectors/exchange.js';
import { within } from '../../vectors/files/json-file.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { ruleById } from '../../vectors/rules.js';
import { checkBuildable } from '../../vectors/vector.js';
import { inCurrentFormat, type OlderEntry } from './older-formats.js';
import { readOutcomes, VARIES } from './outcomes.js';

/** The failures that a project lives with. */
export interface Baseline {
  readonly format: number;
  /** The edition of the catalogue that it was written against. Absent for the first. */
  readonly edition?: number;
  /** The features that the adapter declared. */
  readonly features?: readonly string[];
  /** Rules whose vectors the adapter skipped. */
  readonly skipped?: readonly string[];
  readonly failures: Readonly<Record<string, BaselineEntry>>;
  /** A line for each vector that fails: how, and in which of its forms. */
  readonly outcomes?: Readonly<Record<string, string>>;
}

/** One with only a reason accepts every failure of a case that exercises its rule. */
export interface BaselineEntry extends OlderEntry {
  readonly reason?: string;
  readonly problems?: readonly StoredProblem[];
}

/** What it takes to replay a problem, and to tell which generated cases fail on its account. */
export interface StoredProblem {
  /** The smallest case, for people. */
  readonly input?: string;
  /** Its outcome. */
  readonly answer?: string;
  readonly needs?: readonly string[];
  /** The calls by which it fails. Absent for all. */
  readonly via?: readonly Via[];
  /** For crashes that no case alone causes: in a report, how many there were; in a baseline, how many a run may have. */
  readonly crashes?: number;
  /** The case comes last. Absent where only its vector or its law can judge it. */
  readonly requests?: readonly JsonFields[];
}

export function isReplayable({ requests, answer }: StoredProblem): boolean {
  return requests?.length === 1 && answer !== VARIES;
}

export function isSameProblem(a: StoredProblem, b: StoredProblem): boolean {
  return JSON.stringify(a.requests ?? a.input) === JSON.stringify(b.requests ?? b.input);
}

/** The file as it is stored, in whichever format. */
export function loadBaseline(path: string): Baseline {
  const stored = readStoredFile(path, 'baseline') as Baseline;
  const { skipped = [], failures, outcomes } = inCurrentFormat(stored);
  for (const id of skipped) within(`${path}: at /skipped`, () => ruleById(id));
  within(`${path}: at /outcomes`, () => readOutcomes(outcomes));
  for (const [id, { problems = [] }] of Object.entries(failures)) {
    within(`${path}: at /failures`, () => ruleById(id));
    for (const request of problems.flatMap(({ requests = [] }) => requests))
      within(`${path}: in the case of ${id}`, () => checkBuildable(readRequest(request), BUILT_IN_CLASSES));
  }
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
