import { InputError } from '../../../vectors/input-error.js';
import { wordsOf } from './php-file.js';

/** What a method seems to do, by its words alone. */
export interface MethodBody {
  /** The properties that it changes, in its own object or in a new one, and those that it looks at. */
  readonly sets: readonly string[];
  readonly reads: readonly string[];
  /** By each parameter that it stores as it is: the property, and whether as an element of that. */
  readonly stores: ReadonlyMap<string, { readonly property: string; readonly isElement: boolean }>;
  /** The variables that it uses as values, and does not only call or look into. */
  readonly passes: readonly string[];
  /** The methods of its own class that it calls, and whether it computes the name of one. */
  readonly calls: readonly string[];
  readonly callsByName: boolean;
  readonly constructs: boolean;
  /** Without that, it can't change its object. */
  readonly mayUseThis: boolean;
  /** `own` is an object of its class that may be another than `$this`, and `call` is the result of one of `calls`. */
  readonly returns: readonly ('this' | 'own' | 'other' | { readonly call: string })[];
  /** Its strings in single quotes. */
  readonly strings: readonly string[];
}

const NAME = String.raw`[\p{L}_][\p{L}\d_]*`;
const NEW_OBJECT = String.raw`(?:clone (?:\( )?\$this|new (?:self|static)\b)`;
const INDEXES = String.raw`(?: \[[^;]*?\])?`;

/** `code` has the method's lines, and perhaps more. */
export function readBody(code: string, method: string, className: string): MethodBody {
  const words = bodyIn(code, method);
  const text = ` ; ${words.map((word) => (/^['"]./s.test(word) ? "''" : word)).join(' ')}`.replaceAll(
    ` new ${className} `,
    ' new self ',
  );
  const all = (pattern: string, within = text): string[][] =>
    [...within.matchAll(new RegExp(pattern, 'gu'))].map((match) => match.slice(1));
  const names = (...patterns: string[]): string[] => [...new Set(patterns.flatMap((each) => all(each).flat()))];
  const copies = names(String.raw`\$(${NAME}) = (?:${NEW_OBJECT}|(?:self|static) :: ${NAME} \()`);
  const own = String.raw`\$(?:${['this', ...copies].join('|')})`;
  const property = `${own} -> (${NAME})`;
  const resultOf = (expression: string): MethodBody['returns'][number] => {
    if (expression === '$this') return 'this';
    if (new RegExp(String.raw`^(${own}$|${NEW_OBJECT}(?!.*\) ->))`, 'u').test(expression)) return 'own';
    const call = new RegExp(String.raw`^(?:\$this ->|self ::|static ::) (${NAME}) \(`, 'u').exec(expression)?.[1];
    return call ? { call } : 'other';
  };
  return {
    sets: names(
      String.raw`${property}${INDEXES} (?:(?:\?\?|[-+*/.|&])?=|\+\+|--) `,
      String.raw`(?:\+\+|--|(?:unset|array_(?:push|pop|shift|unshift|splice)) \() ${property}`,
      String.raw`[;{}] ${property} -> `,
    ),
    reads: names(String.raw`${property}(?= (?![=(] ))`),
    stores: new Map(
      all(String.raw`${property}(${INDEXES}) = \$(${NAME}) ;`).map(([name = '', indexes = '', parameter = '']) => [
        parameter,
        { property: name, isElement: indexes !== '' },
      ]),
    ),
    passes: names(String.raw`\$(${NAME}) (?!\??-> )`),
    calls: names(String.raw`(?:${own} ->|self ::|static ::) (${NAME}) \(`),
    callsByName: new RegExp(String.raw`${own} -> (\$${NAME}|\{[^;]*\}) \(`, 'u').test(text),
    mayUseThis: words.length === 0 || words.some((word) => /^(\$this|self|static|parent)$/.test(word)),
    constructs: / new (self|static) /.test(text),
    returns: all(' return ([^;]+?) ;', withoutClosures(text)).map(([expression = '']) => resultOf(expression)),
    strings: words.filter((word) => /^'.*'$/s.test(word)).map((word) => word.slice(1, -1).replace(/\\([\\'])/g, '$1')),
  };
}

/** The properties of `$this` that the code tests for having a value. */
export function guardedIn(code: string): string[] {
  const guard = new RegExp(String.raw`(?:isset|empty) \( \$this -> (${NAME}) \)|\$this -> (${NAME}) \?\?`, 'gu');
  return [...readableWordsOf(code).join(' ').matchAll(guard)].map((match) => match.slice(1).join(''));
}

function readableWordsOf(code: string): string[] {
  try {
    return wordsOf(code);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function bodyIn(code: string, method: string): string[] {
  const words = readableWordsOf(code);
  // A trait's method may have been given another name.
  const start = Math.max(
    words.findIndex((word, index) => word === method && /^(function|&)$/.test(words[index - 1] ?? '')),
    words.indexOf('function'),
  );
  const open = words.findIndex((word, index) => index > start && /^[{;]$/.test(word));
  return words[open] === '{' ? words.slice(open + 1, closeOf(words, open)) : [];
}

function withoutClosures(text: string): string {
  const words = text.split(' ');
  for (let at = words.indexOf('function'); at >= 0; at = words.indexOf('function'))
    words.splice(at, closeOf(words, Math.max(at, words.indexOf('{', at))) - at + 1);
  return words.join(' ');
}

function closeOf(words: readonly string[], open: number): number {
  let depth = 0;
  const close = words.findIndex(
    (word, index) => index >= open && (depth += /^\$?\{$/.test(word) ? 1 : word === '}' ? -1 : 0) === 0,
  );
  return close < 0 ? words.length : close;
}
