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

export function abridged(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const start = text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, '');
  return `${start}… (${text.length - start.length} more characters)`;
}

export function shortClassName(className: string): string {
  return className.replace(/^MongoDB\\Driver\\Exception\\/, '');
}
