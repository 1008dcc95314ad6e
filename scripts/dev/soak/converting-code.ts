import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The extension's functions that turn a PHP value into BSON, or BSON into a PHP value. */
const CONVERTS = /phongo_(zval_to_bson|bson_(data_|value_)?to_zval)/;

/** These files do nothing else. */
const ALL_CONVERSION = /phongo_bson|Iterator/;

export interface SourceFile {
  readonly file: string;
  readonly converts: (lineNumber: number) => boolean;
}

/** Each file of the extension's own source that converts, with the lines that have a part in that. */
export function convertingCode(folder: string): SourceFile[] {
  const files = ['src', 'src/BSON', 'src/MongoDB', 'src/MongoDB/Monitoring']
    .filter((each) => existsSync(join(folder, each)))
    .flatMap((each) => readdirSync(join(folder, each)).map((name) => `${each}/${name}`))
    .filter((file) => file.endsWith('.c'));
  return files.sort().flatMap((file) => {
    const source = readFileSync(join(folder, file), 'utf8');
    if (!CONVERTS.test(source)) return [];
    return { file, converts: ALL_CONVERSION.test(file) ? (): boolean => true : convertingLines(source) };
  });
}

/** The lines of each function that converts, or that calls one of this file that does. */
export function convertingLines(source: string): (lineNumber: number) => boolean {
  const lineAt = (offset: number): number => source.slice(0, offset).split('\n').length;
  // The extension's style has a function's braces, and no others, at the start of a line.
  const functions = [...source.matchAll(/(\w+)\(.*\).*\n(\{\n[^]*?\n\})/g)].map(
    ({ 0: whole, 1: name = '', 2: body = '', index }) => ({
      name,
      body,
      first: lineAt(index),
      last: lineAt(index + whole.length),
    }),
  );
  const converting = new Set(functions.filter(({ body }) => CONVERTS.test(body)));
  // A set's loop reaches what is added during it.
  for (const { name } of converting)
    for (const caller of functions) if (caller.body.includes(`${name}(`)) converting.add(caller);
  return (lineNumber) => [...converting].some(({ first, last }) => first <= lineNumber && lineNumber <= last);
}
