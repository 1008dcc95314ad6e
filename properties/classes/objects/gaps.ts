import { some } from '../../show/counts.js';
import { abridged } from '../../show/printable.js';
import { placeOfUnwritten, type UnwritableObject, type Unwritten } from '../documents/writer.js';
import { Unusable } from '../unusable.js';
import { shortName } from '../source/declarations.js';
import type { Operation, Parameter } from '../source/operations.js';
import type { PhpClass } from '../source/php-class.js';
import { isVague } from '../source/php-type.js';
import { phpCodeOf, type Expression } from './recipe.js';

const GIVE_EXAMPLES = "In the settings, give its parameters 'examples' or their types a 'factory'";
const LIST_IT = "If that can do no harm, list it in 'methods' and use --no-sandbox";
const MAX_CODE = 150;

/** What became of the values that were tried for one parameter. */
interface TriedValues {
  /** The accepted ones that are not empty. */
  readonly filled: readonly Expression[];
  readonly refused: ReadonlyMap<Expression | undefined, Unwritten>;
  /** Why some of its type could not even be tried. */
  readonly unusable?: Unusable;
}

/** Why some properties of a class may get too few values. */
export interface Gap {
  readonly phpClass: PhpClass;
  readonly properties: readonly string[];
  /** A method could not be called at all. Otherwise it only took few values. */
  readonly isUncalled: boolean;
  readonly why: string;
  readonly advice: string;
}

/** What the search for a class's objects had to leave out. */
export class Gaps {
  /** Objects that could be built and not written, by where that went wrong. No generated object is like them. */
  readonly unwritable = new Map<string, UnwritableObject>();
  readonly all: Gap[] = [];
  readonly #guessed = new Set<string>();
  readonly #awaited = new Set<string>();
  readonly #refusals = new Map<string, { what: string; why: string; message: string }>();

  noteForbidden(phpClass: PhpClass, operation: Operation): void {
    const why = `${labelOf(phpClass, operation)} is left out, because --no-sandbox calls only what the setting 'methods' lists.`;
    this.all.push({ phpClass, properties: operation.sets, isUncalled: true, why, advice: LIST_IT });
  }

  noteUncalled(phpClass: PhpClass, operation: Operation, cause: Unusable | Unwritten): void {
    const isStopped = !(cause instanceof Unusable) && !!cause.phpError?.stopped;
    // A library has more ways to make its values than an application needs.
    if (phpClass.declared.isLibrarys && operation.form === 'static') return;
    if (operation.sets.length === 0 && !isStopped) return;
    const reason =
      cause instanceof Unusable
        ? `. ${cause.gist}`
        : `, because ${isStopped ? '' : 'every call failed: '}${cause.why}.`;
    const why = `${labelOf(phpClass, operation)} is left out${reason}`;
    this.all.push({
      phpClass,
      properties: operation.sets,
      isUncalled: true,
      why,
      advice: isStopped ? LIST_IT : GIVE_EXAMPLES,
    });
  }

  noteParameter(
    phpClass: PhpClass,
    operation: Operation,
    parameter: Parameter,
    { filled, refused, unusable }: TriedValues,
  ): void {
    const { name, type, property } = parameter;
    const label = (operation.form === 'assign' ? '' : `$${name} of `) + labelOf(phpClass, operation);
    if (isVague(type) && !phpClass.declared.isLibrarys)
      this.#guessed.add(property ? `${shortName(phpClass.name)}::$${property}` : label);
    for (const [value, unwritten] of refused)
      if (unwritten.stage === 'write' || value?.kind === 'literal')
        this.noteRefusal(unwritten, `${value?.kind === 'literal' ? value.code : 'some values'} for ${label}`);
    const [[only, second], [refusal]] = [filled, refused.values()];
    const cause = unusable?.gist ?? (refusal?.isRefusal ? `Other values were refused: ${refusal.why}.` : undefined);
    if (second || !cause) return;
    const why = `${label} is always ${only?.kind === 'literal' ? only.code : only ? 'the same' : 'empty or left out'}. ${cause}`;
    const isUncalled = !only && !!refusal?.phpError?.stopped;
    this.all.push({
      phpClass,
      properties: property ? [property] : operation.sets,
      isUncalled,
      why,
      advice: isUncalled ? LIST_IT : GIVE_EXAMPLES,
    });
  }

  noteAwaited(phpClass: PhpClass, operation: Operation, { why }: Unwritten): void {
    this.#awaited.add(
      `An object can't be written before ${labelOf(phpClass, operation)} is used, so each one has that: ${why}.`,
    );
  }

  noteUnwritable(object: UnwritableObject): void {
    const { unwritten, property = '' } = object;
    const place = `${placeOfUnwritten(unwritten)} ${property}`;
    // The same error for a null that a setter took says more than that of an object without the setter.
    if (!unwritten.isRefusal && (this.unwritable.get(place)?.lacksSetter ?? !this.unwritable.has(place)))
      this.unwritable.set(place, object);
  }

  /** A constructor or a setter that validates is no news. A hook that does so is, since its object exists by then. */
  noteRefusal(unwritten: Unwritten, what?: string): void {
    const { stage, isRefusal, phpError, why, recipe } = unwritten;
    const place = placeOfUnwritten(unwritten);
    if (!isRefusal || (stage === 'build' && !phpError?.stopped) || this.#refusals.has(place)) return;
    what ??= `steps such as \`${abridged(phpCodeOf(recipe).statements.join(' '), MAX_CODE)}\``;
    this.#refusals.set(place, { what, why, message: phpError?.stopped ?? phpError?.message ?? why });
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
    const guessed = `The values for ${some([...this.#guessed])} are guesses. A docblock would test more.`;
    return [...(this.#guessed.size > 0 ? [guessed] : []), ...this.#awaited, ...refused];
  }
}

function labelOf(phpClass: PhpClass, { form, name }: Operation): string {
  const owner = shortName(phpClass.name);
  if (form === 'new' || form === 'factory') return form === 'new' ? `new ${owner}()` : `the factory of ${owner}`;
  return form === 'assign' ? `${owner}::$${name}` : `${owner}::${name}()`;
}
