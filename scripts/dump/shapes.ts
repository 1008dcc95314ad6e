import { grouped } from '../../properties/show/counts.js';
import {
  generalPath,
  isIndexKey,
  MAX_NAME_LENGTH,
  type DumpFinding,
  type DumpProblem,
  type Whereabouts,
} from './findings.js';
import type { SalvagedPart } from './salvage.js';
import {
  findingOf,
  MISTAKES,
  shapeOf,
  SURE_MISTAKES,
  typeOf,
  type FieldShape,
  type SureMistake,
} from './shape-kinds.js';

export const MAX_PATHS = 10_000;
const MAX_EXAMPLES_A_SHAPE = 1000;
const MAX_EXAMPLES = 50_000;
/** The other types of a path are rare if together they have at most this share of its values. */
const RARE_SHARE = 1 / 20;
/** A known mistake that has more of a path than this gets one line, and not one for each document. */
const LISTED_SHARE = 1 / 5;
const MAX_TUPLE_LENGTH = 100;

type Example = Whereabouts & Pick<DumpProblem, 'path'>;

interface ShapeTally {
  readonly shape: FieldShape;
  count: number;
  readonly examples: Example[];
  /** The count at each position of the innermost list. */
  readonly atPosition: number[];
}

/** Counts the shapes at each path of one collection, in bounded memory, and then names the odd ones. */
export class Shapes {
  isCapped = false;
  readonly #paths = new Map<string, ShapeTally[]>();
  /** The commonest shape of a path has a budget of its own, so that it can't crowd out the rare ones. */
  readonly #room = { usual: MAX_EXAMPLES, odd: MAX_EXAMPLES };

  note(value: SalvagedPart, path: readonly string[], variant: string, where: () => Whereabouts): void {
    const key = path.length === 0 ? '\0' : generalPath(path) + (variant && `\0${variant}`);
    let tallies = this.#paths.get(key);
    if (!tallies) {
      if (this.#paths.size >= MAX_PATHS || key.length > MAX_NAME_LENGTH) return void (this.isCapped = true);
      this.#paths.set(detached(key), (tallies = []));
    }
    const shape = shapeOf(value, path.length === 0);
    let tally = tallies.find((each) => each.shape === shape);
    if (!tally) tallies.push((tally = { shape, count: 0, examples: [], atPosition: [] }));
    const position = Number(path.findLast(isIndexKey));
    if (position < MAX_TUPLE_LENGTH) tally.atPosition[position] = (tally.atPosition[position] ?? 0) + 1;
    const count = ++tally.count;
    if (count > MAX_EXAMPLES_A_SHAPE) return;
    const budget = tallies.some((other) => other.count > count) ? 'odd' : 'usual';
    if (count === 1 || this.#room[budget]-- > 0) tally.examples.push({ path: path.map(detached), ...where() });
  }

  problems(): DumpProblem[] {
    return [...this.#paths.values()].flatMap(problemsAt).sort((a, b) => a.document - b.document);
  }
}

function problemsAt(tallies: readonly ShapeTally[]): DumpProblem[] {
  const total = sum(tallies);
  return tallies.flatMap((tally) => {
    const { count, examples } = tally;
    const mistake = mistakeOf(tally, tallies);
    if (!mistake) return [];
    const { meant, finding } = mistake;
    const others = ofTypeOf(meant, tallies);
    if (hasOwnPosition(ofTypeOf(tally.shape, tallies), tallies) && hasOwnPosition(others, tallies)) return [];
    const context =
      others.length > 0
        ? `beside ${grouped(sum(others))} ${pluralOf(typeOf(meant))}`
        : `at a path that has no ${typeOf(meant)}`;
    if (count <= total * LISTED_SHARE) return listed(finding, context, examples, count);
    return listed(finding, `one of ${grouped(count)} ${context}`, examples.slice(0, 1), count);
  });
}

/** What the values of this tally should have been, if the others at its path say so. */
function mistakeOf(
  { shape }: ShapeTally,
  tallies: readonly ShapeTally[],
): Pick<SureMistake, 'meant' | 'finding'> | undefined {
  const countOf = (wanted: FieldShape): number => tallies.find((tally) => tally.shape === wanted)?.count ?? 0;
  const hasAny = (shapes: FieldShape[]): boolean => shapes.some((each) => countOf(each) > 0);
  const sureMistakeOf = (wrong: FieldShape): SureMistake | undefined => {
    const mistake = SURE_MISTAKES[wrong];
    return mistake?.innocentAmong && countOf(mistake.meant) <= countOf(mistake.innocentAmong) ? undefined : mistake;
  };
  const usual = tallies.reduce((a, b) => (b.count > a.count ? b : a)).shape;
  const isUniform = !sureMistakeOf(usual) && isNearlyAll(sum(ofTypeOf(usual, tallies)), sum(tallies));
  if (isUniform && typeOf(shape) !== typeOf(usual)) return { meant: usual, finding: findingOf(shape, usual) };
  const known = MISTAKES.find(
    ({ shapes, beside, unless = [] }) =>
      shapes.includes(shape) && (!beside || (!isUniform && hasAny(beside))) && !hasAny(unless),
  );
  return known ? { meant: known.meant, finding: findingOf(shape, known.meant) } : sureMistakeOf(shape);
}

/** Two types that each have a position of the lists to themselves are the parts of a tuple. */
function hasOwnPosition(ofType: readonly ShapeTally[], all: readonly ShapeTally[]): boolean {
  const countAt = (position: number, tallies: readonly ShapeTally[]): number =>
    tallies.reduce((total, { atPosition }) => total + (atPosition[position] ?? 0), 0);
  return ofType.some(({ atPosition }) =>
    atPosition.some((count, position) => count > 1 && isNearlyAll(countAt(position, ofType), countAt(position, all))),
  );
}

function isNearlyAll(count: number, total: number): boolean {
  return total - count <= total * RARE_SHARE;
}

function ofTypeOf(shape: FieldShape, tallies: readonly ShapeTally[]): ShapeTally[] {
  return tallies.filter((tally) => typeOf(tally.shape) === typeOf(shape));
}

/** The last example also stands for those that are not given. */
function listed(
  finding: Omit<DumpFinding, 'path'>,
  context: string,
  examples: readonly Example[],
  count: number,
): DumpProblem[] {
  return examples.map((example, index) => ({
    ...finding,
    ...example,
    what: `${finding.what}, ${context}`,
    count: index + 1 < examples.length ? 1 : count - index,
  }));
}

function sum(tallies: readonly ShapeTally[]): number {
  return tallies.reduce((total, { count }) => total + count, 0);
}

function pluralOf(type: string): string {
  return type.replace(/^root|$/, '$&s');
}

/** A copy, since a slice of a document's text would keep all of that text alive. */
export function detached(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le');
}
