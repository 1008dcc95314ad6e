// Controls, format characters (which can reorder a line), separators, lone surrogates and non-characters.
// Also the start of "##[", which CI runners take for a command anywhere in a line.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]|#(?=#(?:vso)?\[)/gu;

/** Text that is safe on one line of any output, with the rest escaped as PHP would read it. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.codePointAt(0) as number;
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
  });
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
