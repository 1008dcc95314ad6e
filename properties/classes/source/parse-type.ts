import { phpString } from '../../show/php-literals.js';
import { InputError } from '../../../vectors/input-error.js';
import { listOf, nativeOf, NULL_TYPE, UNKNOWN, type Field, type Member, type PhpType } from './php-type.js';

const TOKEN = /\s*('[^']*'|"[^"]*"|-?\d+(?:\.\d+)?|\[\]|\.\.\.|(?:\$this|[\p{L}_\\][\p{L}\d_\\-]*)(?:::[\w*]+)?|\S)/uy;

/** Each level multiplies the size of a value. */
const MAX_LEVELS = 16;

const scalar = (name: Extract<Member, { kind: 'scalar' }>['name']): Member => ({ kind: 'scalar', name });
const range = (min: number, max: number): Member => ({ kind: 'range', min, max });

const KEYWORDS = new Map<string, PhpType>(
  Object.entries({
    'bool boolean': [scalar('bool')],
    'int integer': [scalar('int')],
    'float double real': [scalar('float')],
    string: [scalar('string')],
    'non-empty-string non-falsy-string truthy-string lowercase-string literal-string': [scalar('non-empty-string')],
    'numeric-string': [scalar('numeric-string')],
    'positive-int': [range(1, Infinity)],
    'negative-int': [range(-Infinity, -1)],
    'non-negative-int': [range(0, Infinity)],
    'non-positive-int': [range(-Infinity, 0)],
    'number numeric': [scalar('int'), scalar('float')],
    'array-key': [scalar('string'), scalar('int')],
    scalar: [scalar('string'), scalar('int'), scalar('float'), scalar('bool')],
    'null void': [NULL_TYPE],
    true: [{ kind: 'literal', native: 'bool', code: 'true' }],
    false: [{ kind: 'literal', native: 'bool', code: 'false' }],
    mixed: UNKNOWN,
  } satisfies Record<string, PhpType>).flatMap(([names, type]) =>
    names.split(' ').map((name) => [name, type] as const),
  ),
);

const IS_ARRAY = /^(non-empty-)?(array|list|iterable)$/;
const IS_NO_CLASS = /^(callable|resource|never|object)$|-/;

/** What any other name stands for: a class, an alias, or constants such as `self::STATE_*`. */
export type Resolve = (name: string) => PhpType;

/**
 * Reads the type at the start of the text, in the syntax of declarations and of PHPStan's docblocks.
 * Returns what follows it too.
 */
export function parseType(text: string, resolve: Resolve): { type: PhpType; rest: string } {
  const parser = new TypeParser(text, resolve);
  return { type: text === '' ? UNKNOWN : parser.union(), rest: text.slice(parser.position).trimStart() };
}

class TypeParser {
  position = 0;
  #level = 0;

  constructor(
    private readonly text: string,
    private readonly resolve: Resolve,
  ) {}

  union(): PhpType {
    const members = [...this.#suffixed()];
    while (this.#accept('|')) members.push(...this.#suffixed());
    return members;
  }

  #suffixed(): PhpType {
    const outer = this.#level;
    this.#descend();
    const type = this.#accept('?') ? [...this.#suffixed(), NULL_TYPE] : this.#listed();
    this.#level = outer;
    return type;
  }

  #descend(): void {
    if (++this.#level > MAX_LEVELS) throw new InputError(`a docblock nests a type more than ${MAX_LEVELS} levels deep`);
  }

  #listed(): PhpType {
    let type = this.#simple();
    for (; this.#accept('[]'); this.#descend()) type = [listOf(type)];
    // Before a variable, an ampersand marks a reference.
    if (!/^\s*&\s*[^$.\s]/.test(this.text.slice(this.position))) return type;
    this.#next();
    this.#suffixed();
    return [{ kind: 'other', text: 'an intersection type' }];
  }

  #simple(): PhpType {
    const token = this.#next();
    const name = token.toLowerCase();
    if (token === '(') return this.#until(')', () => this.union()).flat();
    if (/^['"]./.test(token)) return [{ kind: 'literal', native: 'string', code: phpString(token.slice(1, -1)) }];
    if (/^-?\d/.test(token)) return [{ kind: 'literal', native: token.includes('.') ? 'float' : 'int', code: token }];
    if (!/^([\p{L}_\\]|\$this)/u.test(token)) return UNKNOWN;
    if (name === 'int' && this.#touches('<')) {
      const [min = NaN, max = NaN] = this.#until('>', () => Number(this.#next()));
      return [range(Number.isNaN(min) ? -Infinity : min, Number.isNaN(max) ? Infinity : max)];
    }
    if (IS_ARRAY.test(name) && this.#touches('{')) return [this.#shape()];
    const parameters = this.#touches('<') ? this.#until('>', () => this.union()) : [];
    if (IS_ARRAY.test(name)) return [arrayOf(name, parameters)];
    if (name.endsWith('class-string')) return [{ kind: 'literal', native: 'string', code: '\\stdClass::class' }];
    return KEYWORDS.get(name) ?? (IS_NO_CLASS.test(name) ? [{ kind: 'other', text: token }] : this.resolve(token));
  }

  #shape(): Member {
    let nextIndex = 0;
    const field = (): Field[] => {
      if (this.#accept('...')) return [];
      const start = this.position;
      const key = this.#next().replace(/^['"]|['"]$/g, '');
      const isOptional = this.#accept('?');
      if (this.#accept(':')) return [{ key, isOptional, type: this.union() }];
      this.position = start;
      return [{ key: String(nextIndex++), isOptional: false, type: this.union() }];
    };
    return { kind: 'shape', fields: this.#until('}', field).flat() };
  }

  /** Items with commas between them, up to the closing mark or the first thing that makes no sense. */
  #until<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.#accept(end)) {
      items.push(item());
      if (!this.#accept(',') && this.#peek() !== end) break;
    }
    return items;
  }

  /** With no space before it, since a description may begin with the same mark. */
  #touches(mark: string): boolean {
    return this.text[this.position] === mark && this.#accept(mark);
  }

  #accept(token: string): boolean {
    return this.#peek() === token && this.#next() === token;
  }

  #peek(): string {
    TOKEN.lastIndex = this.position;
    return TOKEN.exec(this.text)?.[1] ?? '';
  }

  #next(): string {
    const token = this.#peek();
    if (token !== '') this.position = TOKEN.lastIndex;
    return token;
  }
}

function arrayOf(name: string, [first = UNKNOWN, second]: readonly PhpType[]): Member {
  const mayBeEmpty = !name.startsWith('non-empty');
  if (!second) return listOf(first, name.endsWith('list'), mayBeEmpty);
  const key = first.filter((member) => ['int', 'string'].includes(nativeOf(member)));
  return { kind: 'map', key: key.length > 0 ? key : [scalar('string')], value: second, mayBeEmpty };
}
