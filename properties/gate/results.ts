import { carries, entryPointOf, VIAS, type EntryPoint, type Via } from '../../vectors/calls.js';
import type { Identity } from '../implementations/implementation.js';
import { readOutcomes } from './outcomes.js';
import { selectionOf } from './selection.js';

// What a run saw, case by case. The verdict rests on this, and a baseline is a brief form of it.

/** A law's cases are drawn in blocks of this many. Each block has a seed of its own, and goes to one shard. */
export const BLOCK_CASES = 25;

/** Which cases a run had. */
export interface CasesOfRun {
  /** The features that the adapter declared. */
  readonly features: readonly string[];
  readonly onlyAt?: Identity['onlyAt'];
  /** The globs and the laws of `--only`. */
  readonly only?: readonly string[];
  /** Set if `--entry` left out some. */
  readonly entryPoints?: readonly EntryPoint[];
  /** It sent cases through those entry points that a whole run sends through others. */
  readonly isRerouted?: boolean;
  /** A digest of the corpus, if there was one. */
  readonly corpus?: string;
  /** The same of the user's vectors. */
  readonly vectors?: string;
  readonly seed?: number;
  readonly runs?: number;
  /** For each law, a digest of the inputs of each block, or `-` for a block that was not drawn. */
  readonly inputs?: Readonly<Record<string, string>>;
  /** Cases failed or were skipped that a fresh process answers rightly. */
  readonly dependsOnOrder?: boolean;
}

export interface Results extends CasesOfRun {
  /** The cases that were answered rightly, in the lines of `writeOutcomes`. `inputs` speaks for generated ones. */
  readonly right: Readonly<Record<string, string>>;
  /** Every other case, in the order of their ids. */
  readonly entries: readonly CaseResult[];
  /** A timeout that did not come again cost the adapter its process, and so all that it had kept from earlier requests. */
  readonly wasInterrupted?: boolean;
}

const FIELDS_OF_CASES = [
  ...(['features', 'onlyAt', 'only', 'entryPoints', 'isRerouted'] as const),
  ...(['corpus', 'vectors', 'seed', 'runs', 'inputs', 'dependsOnOrder'] as const),
] satisfies (keyof CasesOfRun)[];

/** Only these fields, since a saved report may have others that a baseline must not. */
export function casesOfRun(run: CasesOfRun): Partial<CasesOfRun> {
  return Object.fromEntries(FIELDS_OF_CASES.map((field) => [field, run[field]]));
}

export interface CaseResult {
  readonly id: string;
  /** A digest of a wrong answer, or one of the words of outcomes.ts. */
  readonly outcome: string;
  readonly via?: Via;
  /** Its rules, its traits and the features that it takes. `partsOf` reads them. */
  readonly parts?: string;
  /** Set if the failure harms no data, or breaks nothing that `--only` and `--entry` ask for. */
  readonly excuse?: 'warning' | 'not-asked-for';
}

const PART_SEPARATOR = '; ';

export function writeParts(parts: Iterable<string>): string {
  return [...new Set(parts)].join(PART_SEPARATOR);
}

export function partsOf({ parts }: Pick<CaseResult, 'parts'>): string[] {
  return parts?.split(PART_SEPARATOR) ?? [];
}

/**
 * An id begins with its kind and a colon, unless it is that of a fixed case.
 *
 * - `law`: a generated case, such as `law:packed-arrays#17 via insert`.
 * - `corpus`, `user`: a test of the BSON corpus, and a vector of the user's.
 * - `process`: a leak, or the way that the adapter ended.
 * - `control`: a case that passed before, sent again to see whether the process is still sound.
 * - `crash`: a case that got no answer, and then got one from a new process.
 */
const KINDS = ['law', 'corpus', 'user', 'process', 'control', 'crash'] as const;

export type CaseKind = (typeof KINDS)[number] | 'fixed';

export function caseId(kind: (typeof KINDS)[number], name: string): string {
  return `${kind}:${name}`;
}

export function kindOf(id: string): CaseKind {
  const [prefix] = id.split(':', 1);
  return KINDS.find((kind) => kind === prefix) ?? 'fixed';
}

export const ENDING = caseId('process', 'exit');

/** These come and go by chance, or with the order of the cases, so the results don't list them as right. */
export function isEntryOnlyIfWrong(id: string): boolean {
  return id === ENDING || ['control', 'crash'].includes(kindOf(id));
}

/** A law's cases are numbered from 1, so `--runs N` reaches case N. */
export function generatedId(law: string, number: number, via: Via): string {
  return caseId('law', `${law}#${number} via ${via}`);
}

export function drawOf(generated: string): { law: string; number: number } {
  const [, law = '', number] = /^law:(.+)#(\d+)/.exec(generated) ?? [];
  return { law, number: Number(number) };
}

const NOT_DRAWN = '-';

export function writeInputs(digests: readonly (string | undefined)[]): string {
  return Array.from(digests, (digest) => digest ?? NOT_DRAWN).join(' ');
}

export function readInputs(line: string | undefined): (string | undefined)[] {
  return line?.split(' ').map((digest) => (digest === NOT_DRAWN ? undefined : digest)) ?? [];
}

/** Gives the digest of the block that holds a generated case, if the run got as far as that case. */
export function inputsOf({ inputs = {}, runs = 0 }: Partial<CasesOfRun>): (id: string) => string | undefined {
  const digests = new Map(Object.entries(inputs).map(([law, line]) => [law, readInputs(line)]));
  return (id) => {
    const { law, number } = drawOf(id);
    return number <= runs ? digests.get(law)?.[Math.floor((number - 1) / BLOCK_CASES)] : undefined;
  };
}

/** Such as "decode at document". */
export function directionAt(op: string, entryPoint: string): string {
  return `${op} at ${entryPoint}`;
}

/** What an adapter offers: its features, and the directions of each of its entry points. */
export function offersOf({ features = [], onlyAt }: Partial<CasesOfRun>): string[] {
  const directions = VIAS.flatMap((via) => {
    const entryPoint = entryPointOf(via);
    const isOffered = (op: 'encode' | 'decode'): boolean => carries(via, op) && (onlyAt?.[entryPoint] ?? op) === op;
    const ops = features.includes(entryPoint) ? (['encode', 'decode'] as const).filter(isOffered) : [];
    return ops.map((op) => directionAt(op, entryPoint));
  });
  return [...new Set([...features, ...directions])];
}

/** Says of any case whether the run sent it, and got the right answer. */
export function rightIn(results: Results): (id: string) => boolean {
  const listed = readOutcomes(results.right);
  const others = new Set(results.entries.map(({ id }) => id));
  const blockOf = inputsOf(results);
  const calls = VIAS.filter((via) => results.entryPoints?.includes(entryPointOf(via)) ?? true);
  return (id) =>
    kindOf(id) === 'law'
      ? !others.has(id) && !!blockOf(id) && calls.some((via) => id.endsWith(` via ${via}`))
      : listed.has(id);
}

/** Whether `wider` sends every case that `--only` and `--entry` leave in `narrower`. */
export function includesCasesOf(wider: CasesOfRun, narrower: CasesOfRun): boolean {
  const includes = <T>(all: Iterable<T> | undefined, some: Iterable<T> | undefined): boolean => {
    const members = new Set(all);
    return !all || (!!some && [...some].every((each) => members.has(each)));
  };
  const isRoutedAlike =
    !narrower.isRerouted || (!!wider.isRerouted && includes(narrower.entryPoints, wider.entryPoints));
  return (
    includes(selectionOf(wider.only), selectionOf(narrower.only)) &&
    includes(wider.entryPoints, narrower.entryPoints) &&
    isRoutedAlike
  );
}

export function byId<T extends { readonly id: string }>(cases: readonly T[]): T[] {
  return cases.toSorted((a, b) => (a.id < b.id ? -1 : 1));
}
