import { unexpectedValue } from './exceptions.js';

// JavaScript lets an array have keys beside its elements, and no writer of BSON looks at them. That is an easy mistake
// with PHP's data, where an empty map is stored as a list.

/** What JavaScript itself sets on the result of `match()`. */
const KEYS_OF_A_MATCH = /^(index|input|groups|indices)$/;

/** Throws for a list that has a key which is no index. */
export function checkIsList(list: readonly unknown[], path: readonly string[] = []): void {
  // Unlike Object.keys(), this makes no string for each element.
  if (Object.values(list).length === list.length && !list.includes(undefined)) return;
  const { index, input, groups } = list as RegExpExecArray;
  const isMatch =
    typeof index === 'number' && typeof input === 'string' && 'groups' in list && !(groups instanceof Object);
  const isElement = (key: string): boolean => String(Number(key) >>> 0) === key && Number(key) < list.length;
  const stray = Object.keys(list).find((key) => !isElement(key) && !(isMatch && KEYS_OF_A_MATCH.test(key)));
  if (stray === undefined) return;
  const remedy = 'A list holds only elements, so put an object or a PhpArray in its place';
  throw unexpectedValue(`${remedy}. Found the key ${JSON.stringify(stray)} on a list`, path);
}
