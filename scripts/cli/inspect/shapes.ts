import { grouped } from '../../../properties/report/wording.js';
import type { Value } from '../../../vectors/value.js';
import { generalPath, type Problem, type Whereabouts } from './findings.js';
import { ARRAYS, CONTRASTS, DOCUMENTS, shapeOf, SHAPES, type Shape, type Side } from './shape-kinds.js';

export const MAX_PATHS = 10_000;
export const MAX_NAME_LENGTH = 300;
const MAX_EXAMPLES_A_SHAPE = 1000;
const MAX_EXAMPLES = 50_000;
/** A side is rare if the other has this many times its places. */
const RARE = 4;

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
  const on = ({ shapes }: Side): Tally[] => tallies.filter(({ shape }) => shapes.includes(shape));
  const total = (side: Side): number => on(side).reduce((sum, { count }) => sum + count, 0);
  const has = (shape: Shape): boolean => tallies.some((tally) => tally.shape === shape);
  const isAllNumbered =
    has('numbered') && !has('sparse') && !has('document') && total(DOCUMENTS) >= RARE * total(ARRAYS);

  const mixed = CONTRASTS.filter((sides) => sides.every(total)).flatMap((sides) => {
    // Beside no list at all, [] is PHP's way to write an empty document.
    const [suspect, other] = sides[1] === ARRAYS && !has('list') && !has('numbered') ? [ARRAYS, DOCUMENTS] : sides;
    const [odd, usual] = total(suspect) >= RARE * total(other) ? [other, suspect] : [suspect, other];
    const beside = `beside ${grouped(total(usual))} ${usual.name}`;
    return total(usual) >= RARE * total(odd)
      ? on(odd).flatMap((tally) => eachOf(tally, `, ${beside}`))
      : oneFor(on(odd), total(odd), `, one of ${grouped(total(odd))} ${beside}`);
  });
  const numbered = isAllNumbered ? on({ name: '', shapes: ['numbered'] }) : [];
  return [
    ...mixed,
    ...numbered.flatMap(({ count }) => oneFor(numbered, count, `, as throughout (${grouped(count)} in all)`)),
  ];
}

function problemOf({ shape }: Tally, example: Example, context: string, count: number): Problem {
  return { ...SHAPES[shape], what: SHAPES[shape].what + context, ...example, count };
}

/** The last also stands for those that could not be remembered. */
function eachOf(tally: Tally, context: string): Problem[] {
  const { examples, count } = tally;
  return examples.map((example, index) =>
    problemOf(tally, example, context, index + 1 < examples.length ? 1 : count - index),
  );
}

function oneFor(tallies: readonly Tally[], count: number, context: string): Problem[] {
  const [commonest] = tallies.toSorted((a, b) => b.count - a.count);
  return commonest?.examples[0] ? [problemOf(commonest, commonest.examples[0], context, count)] : [];
}

/** A copy, since a slice of a document's text would keep all of that text alive. */
export function detached(text: string): string {
  return Buffer.from(text, 'utf16le').toString('utf16le');
}
