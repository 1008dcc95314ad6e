// Controls, format characters (which can reorder a line), separators, lone surrogates and non-characters.
// Also the start of "##[", which CI runners take for a command anywhere in a line.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]|#(?=#(?:vso)?\[)/gu;

/** Text that is safe on one line of any output, with the rest escaped as PHP would read it. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

const NOT_ASCII = /\P{ASCII}/gu;
const SHAPELESS = /[\p{M}\p{Zs}\p{Co}\p{Cn}\p{Default_Ignorable_Code_Point}\u2800]/u;
const LIKE_ASCII = /[\u2010-\u2015\u2018-\u201f\u2032\u2044\u2212\u2215-\u2217\u2236ıȷɑɡǀǃʼ]/u;
const OTHER_ALPHABETS = /[\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Armenian}\p{sc=Cherokee}]+/gu;
const LIKE_LATIN = /^[АВЕЅІЈКМНОРСТУХԚԜаеѕіјорсухһԁԛԝӏΑΒΕΖΗΙΚΜΝΟΡΤΥΧινορυϲϳՍՕհոսօ\p{sc=Cherokee}]+$/u;

/** For the text of a value, where two that differ must not look alike. A word that is plainly Russian or Greek stays. */
export function unmistakable(text: string): string {
  const isUnclear = (character: string): boolean =>
    character.normalize('NFKC') !== character || SHAPELESS.test(character) || LIKE_ASCII.test(character);
  return printable(text)
    .replace(OTHER_ALPHABETS, (word) => (LIKE_LATIN.test(word) ? word.replace(NOT_ASCII, escaped) : word))
    .replace(NOT_ASCII, (character) => (isUnclear(character) ? escaped(character) : character));
}

function escaped(character: string): string {
  const code = character.codePointAt(0) as number;
  const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
  return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, '0')}` : `\\u{${code.toString(16).toUpperCase()}}`;
}

/** A cut has to save more than its note takes. */
const NOTE_LENGTH = 30;

/** The text, or its two ends. */
export function abridged(text: string, maxLength: number): string {
  if (text.length <= maxLength + NOTE_LENGTH) return text;
  const [start, end] = [whole(text.slice(0, maxLength - (maxLength >> 2))), whole(text.slice(-(maxLength >> 2)))];
  return `${start}… (${text.length - start.length - end.length} more characters) …${end}`;
}

/** Two texts, each cut to the stretch around the first place where they differ. */
export function abridgedPair(a: string, b: string, maxLength: number): [string, string] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const skipped = same - (maxLength >> 2);
  const start = Math.max(a.length, b.length) > maxLength + NOTE_LENGTH && skipped > NOTE_LENGTH ? skipped : 0;
  const cut = (text: string): string =>
    (start === 0 ? '' : `(${start} characters) …`) +
    abridged(whole(text.slice(start)), Math.max(maxLength, 2 * (same - start)));
  return [cut(a), cut(b)];
}

/** Without half a character at either end. */
function whole(text: string): string {
  return text.replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
}

export function shortClassName(className: string): string {
  return className.replace(/^MongoDB\\Driver\\Exception\\/, '');
}
