import { grouped } from '../../../properties/report/wording.js';
import type { Value } from '../../../vectors/value.js';
import { generalPath, type Finding, type Problem, type Whereabouts } from './findings.js';
import { findingOf, MISTAKES, shapeOf, typeOf, type Shape } from './shape-kinds.js';

export const MAX_PATHS = 10_000;
export const MAX_NAME_LENGTH = 300;
const MAX_EXAMPLES_A_SHAPE = 1000;
const MAX_EXAMPLES = 50_000;
/** The other types of a path are rare if together they have at most this share of its values. */
const RARE_SHARE = 1 / 20;
/** A known mistake that has more of a path than this gets one line, and not one for each document. */
const LISTED_SHARE = 1 / 5;

type Example = Whereabouts & Pick<Problem, 'path'>;

interface Tally {
  readonly shape: Shape;
  count: number;
  readonly examples: Example[];
}

/** Counts the shapes at each path of one collection, in bounded memory, and then names the odd ones. */
export class Shapes {
  isCapped = false;
  readonly #paths = new Map<string, Tally[]>();
  /** The commonest shape of a path has a budget of its own, so that it can't crowd out the rare ones. */
  readonly #room = { usual: MAX_EXAMPLES, odd: MAX_EXAMPLES };

  note(value: Value, path: readonly string[], where: () => Whereabouts): void {
    const key = path.length === 0 ? '\0' : generalPath(path);
    let tallies = this.#paths.get(key);
    if (!tallies) {
      if (this.#paths.size >= MAX_PATHS || key.length > MAX_NAME_LENGTH) return void (this.isCapped = true);
      this.#paths.set(detached(key), (tallies = []));
    }
    const shape = shapeOf(value, path.length === 0);
    let tally = tallies.find((each) => each.shape === shape);
    if (!tally) tallies.push((tally = { shape, count: 0, examples: [] }));
    const count = ++tally.count;
    if (count > MAX_EXAMPLES_A_SHAPE) return;
    const budget = tallies.some((other) => other.count > count) ? 'odd' : 'usual';
    if (count === 1 || this.#room[budget]-- > 0) tally.examples.push({ path: path.map(detached), ...where() });
  }

  problems(): Problem[] {
    return [...this.#paths.values()].flatMap(problemsAt).sort((a, b) => a.document - b.document);
  }
}

function problemsAt(tallies: readonly Tally[]): Problem[] {
  const countOf = (shape: Shape): number => sum(tallies.filter((tally) => typeOf(tally.shape) === typeOf(shape)));
  const hasAny = (shapes: Shape[]): boolean => tallies.some(({ shape }) => shapes.includes(shape));
  const total = sum(tallies);
  const usual = tallies.reduce((a, b) => (b.count > a.count ? b : a)).shape;
  const isUniform = total - countOf(usual) <= total * RARE_SHARE;
  const mistakes = MISTAKES.filter(
    ({ beside, unless = [] }) => (!beside || (!isUniform && hasAny(beside))) && !hasAny(unless),
  );
  return tallies.flatMap((tally) => {
    const { shape, count, examples } = tally;
    const isRare = isUniform && typeOf(shape) !== typeOf(usual);
    const meant = isRare ? usual : mistakes.find(({ shapes }) => shapes.includes(shape))?.meant;
    if (!meant) return [];
    const finding = findingOf(shape, meant);
    const others = countOf(meant);
    const context = others > 0 ? `beside ${grouped(others)} ${pluralOf(typeOf(meant))}` : 'at a path that has no array';
    if (count <= total * LISTED_SHARE) return listed(finding, context, examples, count);
    return listed(finding, `one of ${grouped(count)} ${context}`, examples.slice(0, 1), count);
  });
}

/** The last example also stands for those that are not given. */
function listed(
  finding: Omit<Finding, 'path'>,
  context: string,
  examples: readonly Example[],
  count: number,
): Problem[] {
  return examples.map((example, index) => ({
    ...finding,
    ...example,
    what: `${finding.what}, ${context}`,
    count: index + 1 < examples.length ? 1 : count - index,
  }));
}

function sum(tallies: readonly Tally[]): number {
  return tallies.reduce((total, { count }) => total + count, 0);
}

function pluralOf(type: string): string {
  return type.replace(/^root|$/, '$&s');
}

/** A copy, since a slice of a document's text would keep all of that text alive. */
export function detached(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le');
}
