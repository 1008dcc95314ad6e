import { parseType, type Resolve } from './parse-type.js';
import { UNKNOWN, type PhpType } from './php-type.js';

/** The type of a tag such as `@var`, or with `variable` that of its `@param`. */
export function documentedType(docblock: string, tag: string, resolve: Resolve, variable?: string): PhpType {
  const isWanted = (rest: string): boolean =>
    variable === undefined || /^[&.\s]*\$([\p{L}\d_]+)/u.exec(rest)?.[1] === variable;
  const types = tagTexts(docblock, tag).map((text) => parseType(text, resolve));
  return types.find(({ rest }) => isWanted(rest))?.type ?? UNKNOWN;
}

/** The text after each such tag. PHPStan's and Psalm's own come first, as they are the more exact. */
export function tagTexts(docblock: string, tag: string): string[] {
  const tags = docblock
    .replace(/\*\/$/, '')
    .replace(/^[ \t]*\/?\*+/gm, ' ')
    .split(/\s@/)
    .slice(1);
  return [`phpstan-${tag}`, `psalm-${tag}`, `template-${tag}`, tag].flatMap((name) =>
    tags.filter((text) => text.split(/\s/, 1)[0] === name).map((text) => text.slice(name.length).trim()),
  );
}
