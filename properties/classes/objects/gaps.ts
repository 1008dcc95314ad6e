import { some } from '../../show/counts.js';
import { abridged } from '../../show/printable.js';
import { placeOfUnwritten, type Unwritten } from '../documents/writer.js';
import type { Obstacle } from '../obstacle.js';
import { isVague, type PhpType } from '../source/php-type.js';
import { phpCodeOf, type Expression } from './recipe.js';

const ADVICE = "Give 'examples' for it in the settings.";
const MAX_CODE = 150;

/** What became of the values that were tried for one parameter. */
interface Tried {
  /** The accepted ones that are not empty. */
  readonly filled: readonly Expression[];
  readonly refused: ReadonlyMap<Expression | undefined, Unwritten>;
  /** Why some of its type could not even be tried. */
  readonly obstacle?: Obstacle;
}

/** What a class's generated objects leave untested, each with what would mend that. */
export class Gaps {
  /** Objects that could be built and not written, by where that went wrong. No generated object is like them. */
  readonly unwritable = new Map<string, Unwritten>();
  /** Set if a property has no value only because a method must not be called. */
  shortfall: string | undefined;
  readonly #notes = new Set<string>();
  readonly #refusals = new Map<string, { what: string; why: string; message: string }>();

  noteLeftOut(label: string, { gist }: Obstacle): void {
    this.#notes.add(`${label} is left out. ${gist} ${ADVICE}`);
  }

  noteParameter(label: string, type: PhpType, { filled: [only, second], refused, obstacle }: Tried): void {
    const [first] = refused.values();
    const why =
      obstacle?.gist ??
      (first?.isRefusal && `Other values were refused${first.stage === 'build' ? `: ${first.why}` : ''}.`);
    const always = !only ? 'empty or left out' : only.kind === 'literal' && !second ? only.code : undefined;
    if (isVague(type))
      this.#notes.add(`${label} has no exact type, so its values are guesses. A docblock would test more.`);
    else if (always && why) this.#notes.add(`${label} is always ${always}. ${why} ${ADVICE}`);
  }

  noteAwaited(label: string, { why }: Unwritten): void {
    this.#notes.add(`An object can't be written before ${label} is used, so each one has that: ${why}.`);
  }

  /** `property` is one that only this step sets. */
  noteForbidden(label: string, why: string, property: string | undefined): void {
    const text = `${label} is left out, because ${why}.`;
    if (property === undefined) this.#notes.add(text);
    else
      this.shortfall ??= `Nothing else sets $${property}, and ${text} If that can do no harm, list it in 'methods' and use --no-sandbox. Or 'ignore' the property.`;
  }

  noteUnwritable(unwritten: Unwritten): void {
    const place = `${placeOfUnwritten(unwritten)} ${unwritten.property ?? ''}`;
    // The same error for a null that a setter took says more than that of an object without the setter.
    if (!unwritten.isRefusal && (this.unwritable.get(place)?.lacksSetter ?? !this.unwritable.has(place)))
      this.unwritable.set(place, unwritten);
  }

  /** A constructor or a setter that validates is no news. A hook that does so is, since its object exists by then. */
  noteRefusal(unwritten: Unwritten, what?: string): void {
    const { stage, isRefusal, trouble, why, recipe } = unwritten;
    const place = placeOfUnwritten(unwritten);
    if (!isRefusal || (stage === 'build' && !trouble?.stopped) || this.#refusals.has(place)) return;
    what ??= `steps such as \`${abridged(phpCodeOf(recipe).statements.join(' '), MAX_CODE)}\``;
    this.#refusals.set(place, { what, why, message: trouble?.stopped ?? trouble?.message ?? why });
  }

  /** Refusals with one message share a note. */
  get notes(): string[] {
    const refusals = [...this.#refusals.values()];
    const firsts = refusals.filter(
      (each, index) => refusals.findIndex(({ message }) => message === each.message) === index,
    );
    const refused = firsts.map(({ message, why }) => {
      const all = refusals.filter((each) => each.message === message).map(({ what }) => what);
      return `Objects with ${some(all)} are refused, and left out: ${why}.`;
    });
    return [...this.#notes, ...refused];
  }
}
