import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import type { Via } from '../../vectors/entry-points.js';
import { readRequest, type JsonFields } from '../../vectors/exchange.js';
import { within } from '../../vectors/files/json-file.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { ruleById } from '../../vectors/rules.js';
import { checkBuildable } from '../../vectors/vector.js';
import { inCurrentFormat, type OlderEntry } from './older-formats.js';
import { readOutcomes } from './outcomes.js';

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

/** One with only a reason accepts every problem that breaks its rule. */
export interface BaselineEntry extends OlderEntry {
  readonly reason?: string;
  readonly problems?: readonly StoredProblem[];
  /** What an older format said in place of the problems: their rarest needs, and their vectors. */
  readonly inherited?: { readonly needs: readonly string[]; readonly vectors: readonly string[] };
}

/** What it takes to replay a problem, and to tell its other failures by experiment. */
export interface StoredProblem {
  /** The smallest case, for people. */
  readonly input?: string;
  /** Its outcome. */
  readonly answer?: string;
  readonly needs?: readonly string[];
  /** The calls by which it fails. */
  readonly via?: readonly Via[];
  /** Where it ends the adapter, the entry points at which it does not. */
  readonly spares?: readonly string[];
  /** It is another form of the problem before it. */
  readonly isVariant?: boolean;
  /** Set if it fails only after other requests: whether it goes on failing then. */
  readonly lasts?: boolean;
  /** How often a run crashed in this way, where no case alone does it. */
  readonly crashes?: number;
  /** The case comes last. Absent where only its vector or its law can judge it. */
  readonly requests?: readonly JsonFields[];
}

export function isSameProblem(a: StoredProblem, b: StoredProblem): boolean {
  const identity = ({ requests, input, lasts }: StoredProblem): string => JSON.stringify([requests ?? input, lasts]);
  return identity(a) === identity(b) && (a.answer === undefined || a.answer === b.answer);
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
