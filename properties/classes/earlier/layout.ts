import { isContainer, PCLASS } from '../../../vectors/value.js';
import type { Container, Value } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { Written } from '../documents/writer.js';
import { persistableAt } from '../laws/same-document.js';
import { phpCodeOf } from '../objects/recipe.js';

/** Stands for any key of a list or a map, as it does in a type map. */
export const ANY_KEY = '$';

/** A word in quotes, in PHP's code. */
export const QUOTED_WORD = /(?<=['"])[^'"\s]+(?=['"])/g;

const MAX_DIGITS_IN_NAME = 4;

/** Where a value lies, from the innermost Persistable around it. */
export interface FieldPath {
  readonly owner: string;
  readonly keys: readonly string[];
}

export function idOf({ owner, keys }: FieldPath): string {
  return `${owner} ${keys.join('.')}`;
}

/** As opposed to a key that is data, such as an address or an id. */
export function looksLikeName(key: string): boolean {
  return /^[\p{L}_$][\p{L}\d_$-]{0,59}$/u.test(key) && key.replace(/\D/g, '').length <= MAX_DIGITS_IN_NAME;
}

/** The BSON type, or the class of a Persistable. */
export function typeOf(value: Value): string {
  if (value.kind === 'object') return persistableAt(value) ?? 'document';
  return value.kind === 'float' ? 'double' : value.kind;
}

/** Tells the names of fields from keys that are data, by what today's class writes. */
export class Layout {
  readonly root: FieldPath;
  /** The keys that were written at each path. */
  readonly #keys = new Map<string, Set<string>>();

  constructor(
    private readonly application: Application,
    className: string,
    written: readonly Written[],
    source: string,
  ) {
    this.root = { owner: className, keys: [] };
    const wordsIn = (text: string, pattern: RegExp): Set<string> => new Set(text.toLowerCase().match(pattern));
    const code = written.flatMap(({ recipe }) => phpCodeOf(recipe).statements).join();
    const generated = wordsIn(code, QUOTED_WORD);
    // The keys of an array shape are in a recipe too.
    const declared = wordsIn(
      source,
      new RegExp(String.raw`${QUOTED_WORD.source}|(?<=\$)[\p{L}\d_]+|\w+(?=\??:)`, 'gu'),
    );
    // A recipe may spell other letters than ASCII's as escapes.
    const isData = (word: string): boolean => (generated.has(word) || /\P{ASCII}/u.test(word)) && !declared.has(word);
    const learn = (container: Container, path: FieldPath): void => {
      const keys = this.#keys.get(idOf(path)) ?? new Set();
      this.#keys.set(idOf(path), keys);
      for (const [key, value] of container.entries) {
        const name = looksLikeName(key) && !isData(key.toLowerCase()) ? key : ANY_KEY;
        keys.add(name);
        if (isContainer(value)) learn(value, this.inside(value, { ...path, keys: [...path.keys, name] }));
      }
    };
    for (const { stored } of written) learn(stored, this.root);
  }

  /** The names of the fields that today's class writes in the document at this path. */
  namesAt(path: FieldPath): string[] {
    return [...(this.#keys.get(idOf(path)) ?? [])].filter((key) => key !== ANY_KEY && key !== PCLASS);
  }

  /** Whether it writes a field of that name anywhere. */
  hasName(name: string): boolean {
    return name !== PCLASS && [...this.#keys.values()].some((keys) => keys.has(name));
  }

  /** Where the paths of this value's own fields begin. */
  inside(value: Value, path: FieldPath): FieldPath {
    const name = value.kind === 'object' ? persistableAt(value) : undefined;
    return name === undefined ? path : { owner: this.application.known(name)?.name ?? name, keys: [] };
  }

  step(path: FieldPath, key: string): FieldPath {
    const keys = this.#keys.get(idOf(path));
    const isName = keys?.has(key) || (!keys?.has(ANY_KEY) && looksLikeName(key));
    return { owner: path.owner, keys: [...path.keys, isName ? key : ANY_KEY] };
  }

  /** The document and each container in it, but for those that `isEntered` keeps out and all that they hold. */
  *containersIn(
    container: Container,
    isEntered: (path: FieldPath) => boolean = () => true,
    path = this.root,
  ): Generator<[FieldPath, Container]> {
    yield [path, container];
    for (const [key, value] of container.entries) {
      const inner = this.inside(value, this.step(path, key));
      if (isContainer(value) && isEntered(inner)) yield* this.containersIn(value, isEntered, inner);
    }
  }
}
