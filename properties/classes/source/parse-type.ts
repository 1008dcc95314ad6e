import { phpString } from '../../show/php-literals.js';
import { InputError } from '../../../vectors/input-error.js';
import { listOf, nativeOf, NULL_TYPE, scalar, UNKNOWN, UNREAD } from './php-type.js';
import type { Field, Member, PhpType, StringTrait } from './php-type.js';

const TOKEN =
  /(?:\s|\/\/.*)*('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[-+]?\.?\d(?:[eE][-+]|[\w.])*|\.\.\.|(?:\$this|[\p{L}_\\][\p{L}\d_\\-]*)(?:::[\w*]+)?|\S|$)/uy;

/** Each level multiplies the size of a value. */
const MAX_LEVELS = 16;

const range = (min: number, max: number): Member => ({ kind: 'range', min, max });
const byEachName = (types: Record<string, PhpType>): ReadonlyMap<string, PhpType> =>
  new Map(Object.entries(types).flatMap(([names, type]) => names.split(' ').map((name) => [name, type] as const)));

const KEYWORDS = byEachName({
  bool: [scalar('bool')],
  int: [scalar('int')],
  float: [scalar('float')],
  'positive-int': [range(1, Infinity)],
  'negative-int': [range(-Infinity, -1)],
  'non-negative-int': [range(0, Infinity)],
  'non-positive-int': [range(-Infinity, 0)],
  'non-zero-int': [range(1, Infinity), range(-Infinity, -1)],
  'array-key': [scalar('string'), scalar('int')],
  null: [NULL_TYPE],
  true: [{ kind: 'literal', native: 'bool', code: 'true' }],
  false: [{ kind: 'literal', native: 'bool', code: 'false' }],
  mixed: [{ kind: 'mixed' }],
});

/** A class may have one of these names. */
const PSEUDO_TYPES = byEachName({
  boolean: [scalar('bool')],
  integer: [scalar('int')],
  'double real': [scalar('float')],
  'number numeric': [scalar('int'), scalar('float')],
  scalar: [scalar('string'), scalar('int'), scalar('float'), scalar('bool')],
  resource: [{ kind: 'other', text: 'resource' }],
});

const IS_ARRAY = /^(non-empty-)?(array|list|iterable)$/;
const IS_STRING = /^((non-empty|non-falsy|truthy|lowercase|uppercase|numeric|literal)-)*string$/;
const HAS_NO_VALUE = /^((pure-)?callable|never|object|void)$/;

/**
 * What any other name stands for: a class, an alias, constants such as `self::STATE_*`, or a type such as `value-of`.
 * `pseudoType` is its meaning if no class has that name.
 */
export type Resolve = (name: string, parameters: readonly PhpType[], pseudoType?: PhpType) => PhpType;

/**
 * Reads the type at the start of the text, in the syntax of declarations and of PHPStan's docblocks.
 * Returns what follows it too.
 */
export function parseType(text: string, resolve: Resolve): { type: PhpType; rest: string } {
  const parser = new TypeParser(text, resolve);
  const type = /^(\$(?!this)|\.\.\.|&|$)/.test(text) ? UNKNOWN : parser.union();
  const rest = text.slice(parser.position).trimStart();
  return parser.isLost ? { type: UNREAD, rest: /\$(?!this)[^]*/.exec(rest)?.[0] ?? '' } : { type, rest };
}

class TypeParser {
  position = 0;
  /** It met syntax that it does not know, such as a condition. */
  isLost = false;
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
    for (; this.#touches('['); this.#descend())
      type = this.#until(']', () => this.union()).length > 0 ? UNREAD : [listOf(type)];
    // Before a variable, an ampersand marks a reference.
    if (!/^\s*&\s*[^$.\s]/.test(this.text.slice(this.position))) return type;
    this.#next();
    return intersectionOf([...type, ...this.#suffixed()]);
  }

  #simple(): PhpType {
    const token = this.#next();
    const name = token.toLowerCase();
    if (token === '(') return this.#until(')', () => this.union()).flat();
    if (token === '*') return UNKNOWN;
    if (/^['"]./.test(token)) return token.includes('\\') ? UNREAD : [stringLiteral(token.slice(1, -1))];
    if (/^[-+]?\.?\d/.test(token)) return numberLiteral(token);
    if (!/^([\p{L}_\\]|\$this)/u.test(token)) return this.#lost();
    if (/^(co|contra)variant$/.test(token)) return this.union();
    if (IS_ARRAY.test(name) && this.#touches('{')) return [this.#shape()];
    if (this.#touches('{') || this.#touches('(')) return this.#lost();
    if (name === 'int' && this.#touches('<')) return this.#range();
    const parameters = this.#touches('<') ? this.#until('>', () => this.union()) : [];
    if (IS_ARRAY.test(name)) return [arrayOf(name, parameters)];
    if (IS_STRING.test(name)) return [stringOf(name)];
    if (HAS_NO_VALUE.test(name)) return [{ kind: 'other', text: name }];
    return KEYWORDS.get(name) ?? this.resolve(token, parameters, PSEUDO_TYPES.get(name));
  }

  #range(): PhpType {
    const bound = (): number => {
      const token = this.#peek();
      if (/^(min|max)$/.test(token)) return this.#next() === 'min' ? -Infinity : Infinity;
      const [only, second] = this.union();
      return only?.kind === 'literal' && !second ? Number(only.code) : NaN;
    };
    const [min = NaN, max = NaN] = this.#until('>', bound);
    return min <= max ? [range(min, max)] : UNREAD;
  }

  #shape(): Member {
    let nextIndex = 0;
    const field = (): Field[] => {
      const start = this.position;
      if (this.#accept('...')) {
        const [first = [scalar('string')], second] = this.#touches('<') ? this.#until('>', () => this.union()) : [];
        const isOfList = nextIndex > 0 || (second && first.every((member) => nativeOf(member) === 'int'));
        return isOfList ? [] : [{ key: 'other', isOptional: true, type: second ?? first }];
      }
      const key = this.#next().replace(/^['"]|['"]$/g, '');
      const isOptional = this.#accept('?');
      if (this.#accept(':')) {
        this.isLost ||= key.includes('::');
        if (key === String(nextIndex)) nextIndex++;
        return [{ key, isOptional, type: this.union() }];
      }
      this.position = start;
      return [{ key: String(nextIndex++), isOptional: false, type: this.union() }];
    };
    return { kind: 'shape', fields: this.#until('}', field).flat() };
  }

  /** Items with commas between them, up to the closing mark. */
  #until<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.isLost && !this.#accept(end)) {
      items.push(item());
      if (!this.#accept(',') && this.#peek() !== end) this.#lost();
    }
    return items;
  }

  #lost(): PhpType {
    this.isLost = true;
    return UNREAD;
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

export function stringLiteral(text: string): Member {
  return { kind: 'literal', native: 'string', code: phpString(text) };
}

function numberLiteral(token: string): PhpType {
  const digits = token.replace(/^[-+]|_/g, '');
  const isInt = /^(0[xbo]|\d+$)/i.test(digits);
  if (Number.isNaN(Number(digits))) return UNREAD;
  const code = (token.startsWith('-') ? '-' : '') + (isInt ? String(BigInt(digits)) : digits);
  return [{ kind: 'literal', native: isInt ? 'int' : 'float', code }];
}

function stringOf(name: string): Member {
  const traits = name.replace('truthy', 'non-falsy').match(/non-\w+|\w+case|numeric/g) as StringTrait[] | null;
  return { ...scalar('string'), ...(traits && { traits }) };
}

function intersectionOf(parts: PhpType): PhpType {
  if (parts.every((part) => part.kind === 'class')) return [{ kind: 'other', text: 'an intersection type' }];
  if (!parts.every((part) => part.kind === 'scalar' && part.name === 'string')) return UNREAD;
  return [{ ...scalar('string'), traits: parts.flatMap((part) => (part.kind === 'scalar' && part.traits) || []) }];
}

function arrayOf(name: string, [first = UNKNOWN, second]: readonly PhpType[]): Member {
  const mayBeEmpty = !name.startsWith('non-empty');
  if (!second) return listOf(first, name.endsWith('list'), mayBeEmpty);
  const key = first.filter((member) => ['int', 'string'].includes(nativeOf(member)));
  const map = { kind: 'map', key: key.length > 0 ? key : [scalar('string')], value: second, mayBeEmpty } as const;
  return first.some(({ isUnread }) => isUnread) ? { ...map, isUnread: true } : map;
}
