import { pclassName } from '../../../vectors/pclass.js';
import { isPacked, type Container } from '../../../vectors/value.js';
import { generalPath, isIndexKey, type Finding, type Problem, type Whereabouts } from './findings.js';

export const MAX_PATHS = 10_000;
/** Documents that are remembered in case a later one shows them to be wrong. Past these, they are only counted. */
const MAX_WAITING = 50_000;
const MAX_WAITING_A_PATH = 1000;
export const MAX_NAME_LENGTH = 300;

type Shape =
  'list' | 'empty list' | 'numbered' | 'sparse' | 'empty document' | 'document' | 'with __pclass' | 'without __pclass';

interface Suspicion extends Omit<Finding, 'path'> {
  readonly shapes: readonly Shape[];
  /** Whether the other shapes at the same path make it a problem. */
  readonly isShown: (seen: ReadonlySet<Shape>, isAtEnd: boolean) => boolean;
}

const LIST_AS_DOCUMENT = {
  kind: 'list-as-document',
  what: 'list stored as a document at %, which holds arrays elsewhere',
  effect: 'PHP gives a stdClass in place of an array, and $push fails on it',
} as const;

const SUSPICIONS: readonly Suspicion[] = [
  { ...LIST_AS_DOCUMENT, shapes: ['sparse', 'empty document'], isShown: (seen) => seen.has('list') },
  { ...LIST_AS_DOCUMENT, shapes: ['numbered'], isShown: (seen) => seen.has('list') || seen.has('empty list') },
  {
    kind: 'empty-array-for-document',
    what: '[] at %, which holds documents elsewhere',
    effect: 'PHP gives an array in place of an object, and $set of a field in it fails',
    shapes: ['empty list'],
    // Beside numbered keys alone, [] is right if a list turns up later.
    isShown: (seen, isAtEnd) => seen.has('document') || (isAtEnd && !seen.has('list') && seen.has('sparse')),
  },
  {
    kind: 'mixed-pclass',
    what: 'no __pclass %, where other documents of the collection have one',
    effect: "ext-mongodb's cursor gives it the class of an earlier document",
    shapes: ['without __pclass'],
    isShown: (seen) => seen.has('with __pclass'),
  },
];

interface Waiting {
  readonly problems: Problem[];
  unnamed: number;
}

interface PathRecord {
  readonly seen: Set<Shape>;
  readonly waiting: Map<Suspicion, Waiting>;
}

/** Finds what only the other documents of a collection show, in bounded memory. */
export class Shapes {
  isCapped = false;
  readonly #paths = new Map<string, PathRecord>();
  #waiting = 0;

  /** `onProblem` is told how many more there were like it, that could not be remembered. */
  constructor(private readonly onProblem: (problem: Problem, unnamed: number) => void) {}

  note(container: Container, path: readonly string[], where: () => Whereabouts, collection: string): void {
    const key = `${collection}\0${path.length === 0 ? '\0' : generalPath(path)}`;
    let record = this.#paths.get(key);
    if (!record) {
      if (this.#paths.size >= MAX_PATHS || key.length > MAX_NAME_LENGTH) return void (this.isCapped = true);
      this.#paths.set(detached(key), (record = { seen: new Set(), waiting: new Map() }));
    }
    const shape = shapeOf(container, path.length === 0);
    if (!record.seen.has(shape)) this.#release(record, record.seen.add(shape), false);
    const suspicion = SUSPICIONS.find(({ shapes }) => shapes.includes(shape));
    if (!suspicion) return;
    const { kind, what, effect } = suspicion;
    const problem = (): Problem => ({ kind, what, effect, path: path.map(detached), ...where() });
    if (suspicion.isShown(record.seen, false)) return this.onProblem(problem(), 0);
    const waiting = record.waiting.get(suspicion) ?? { problems: [], unnamed: 0 };
    record.waiting.set(suspicion, waiting);
    const hasRoom =
      waiting.problems.length === 0 || (waiting.problems.length < MAX_WAITING_A_PATH && this.#waiting < MAX_WAITING);
    if (!hasRoom) return void waiting.unnamed++;
    waiting.problems.push(problem());
    this.#waiting++;
  }

  finish(): void {
    for (const record of this.#paths.values()) this.#release(record, record.seen, true);
  }

  #release({ waiting }: PathRecord, seen: ReadonlySet<Shape>, isAtEnd: boolean): void {
    for (const [suspicion, { problems, unnamed }] of waiting) {
      if (!suspicion.isShown(seen, isAtEnd)) continue;
      waiting.delete(suspicion);
      this.#waiting -= problems.length;
      for (const problem of problems) this.onProblem(problem, problem === problems.at(-1) ? unnamed : 0);
    }
  }
}

function shapeOf({ kind, entries }: Container, isRoot: boolean): Shape {
  if (isRoot) return entries.some((entry) => pclassName(entry) !== undefined) ? 'with __pclass' : 'without __pclass';
  if (entries.length === 0) return kind === 'array' ? 'empty list' : 'empty document';
  if (kind === 'array') return 'list';
  if (!entries.every(([key]) => isIndexKey(key))) return 'document';
  return isPacked(entries) ? 'numbered' : 'sparse';
}

/** A copy, since a slice of a document's text would keep all of that text alive. */
export function detached(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le');
}
