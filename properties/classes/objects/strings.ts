import { oneof, string, subarray } from 'fast-check';
import { phpString } from '../../show/php-literals.js';
import type { ScalarMember, StringTrait } from '../source/php-type.js';
import { filtered, type Pool } from './pool.js';
import { literal, type Literal } from './recipe.js';

export const stringOf = (text: string): Literal => literal(phpString(text), 'string');

/** Passes for text and for a number, so the search for an object that a class accepts begins with it. */
export const LIKELIEST_STRING = stringOf('1');

export const OBJECT_IDS = ['507f1f77bcf86cd799439011', '507f1f77bcf86cd799439012', '507f1f77bcf86cd799439013'];

/** For a class that refuses plain text. There are two of a kind, since one value tests nothing. */
export const FORMED_TEXTS = [
  ...OBJECT_IDS.slice(0, 2),
  ...['foo@example.com', 'Bar.Baz+1@example.org', 'https://example.com/', 'https://example.org/a%20b?c=1&d#e'],
  ...['123e4567-e89b-42d3-a456-426614174000', '00000000-0000-4000-8000-000000000001'],
  ...['EUR', 'USD', 'DE', 'PT', 'Correct-Horse-42', 'Battery-Staple-7', '12345'],
];

/** The numbers are as a Decimal128 would print them, and none is what `DateTime` takes for a time. */
const USUAL = ['foo', 'bar', '', '1', '0', '99.95'];
const WITH_LEADING_ZERO = '01234';

/** What trimming, escaping, splitting or another encoding would change. They are drawn joined, in this order. */
const ODD = [
  ...[' foo', 'Foo', 'foo\nbar', 'foo\\bar', "O'Neil & <b>Co</b>", 'a:b,c;d|e/f.g"h%20', '!#$()*+-=?@[]^_`{}~'],
  ...['Zoë, 2nd', 'Łódź 東京 😀', 'x'.repeat(300), 'foo '],
];

const HAS_TRAIT: Readonly<Record<StringTrait, (text: string) => boolean>> = {
  'non-empty': (text) => text !== '',
  'non-falsy': (text) => text !== '' && text !== '0',
  lowercase: (text) => text === text.toLowerCase(),
  uppercase: (text) => text === text.toUpperCase(),
  numeric: (text) => /^\d+(\.\d+)?$/.test(text),
};

/** The same few are drawn again and again, and take long to print. */
const JOINED = new Map<string, Literal>();

function joinedOnce(text: string): Literal {
  if (!JOINED.has(text)) JOINED.set(text, stringOf(text));
  return JOINED.get(text) as Literal;
}

export function stringsOf({ traits = [], clues = [] }: ScalarMember): Pool {
  const inCase = (text: string): string =>
    traits.includes('uppercase') ? text.toUpperCase() : traits.includes('lowercase') ? text.toLowerCase() : text;
  const fits = (text: string): boolean => traits.every((trait) => HAS_TRAIT[trait](text));
  const fitting = (texts: readonly string[]): string[] => [...new Set(texts.map(inCase))].filter(fits);
  const [usual, spare] = [
    fitting(USUAL),
    fitting([...clues.filter((each) => typeof each === 'string'), ...FORMED_TEXTS]),
  ];
  return {
    specimens: [...usual, ...spare].map(stringOf),
    async valuesFor(acceptsLiteral) {
      const accepted = (texts: readonly string[]): Promise<string[]> =>
        filtered(texts, (text) => acceptsLiteral(stringOf(text)));
      const found = await accepted(usual);
      const takesText = found.includes(inCase('foo'));
      // What takes 99.95 and no text is a number, which is the same without a zero in front.
      const takesNumbers = !takesText && found.includes('99.95');
      const further = takesNumbers ? [] : await accepted([WITH_LEADING_ZERO, ...(takesText ? [] : spare)]);
      const odd = takesNumbers ? [] : await accepted(fitting(ODD));
      const any = oneof(string(), string({ unit: 'grapheme' }))
        .map(inCase)
        .filter(fits);
      const more = [
        ...(odd.length > 0 ? [subarray(odd, { minLength: 1 }).map((texts) => joinedOnce(texts.join('')))] : []),
        ...(odd.length > ODD.length / 2 ? [any.map(stringOf)] : []),
      ];
      return {
        usual: [...found, ...further].map(stringOf),
        plain: odd.map(stringOf),
        more,
      };
    },
  };
}
