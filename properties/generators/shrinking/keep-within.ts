import {
  array,
  bool,
  isContainer,
  isPacked,
  list,
  NULL,
  stdClass,
  string,
  valuesOf,
  withData,
  withEntries,
  withEntry,
} from '../../../vectors/value.js';
import type { Container, Entry, Value } from '../../../vectors/value.js';
import type { Case, DecodeCase } from '../../cases/case.js';
import { markCase, type MarkedCase } from '../../cases/marks/mark-case.js';
import type { Limits, Marks, Part } from '../../cases/marks/marks.js';

/** Tried in turn for a value that is off limits, from keeping the most to keeping nothing. */
const REPLACEMENTS: readonly ((value: Value) => Value | undefined)[] = [
  (value) => (isContainer(value) ? list(valuesInside(value)) : NULL),
  (value) => (isContainer(value) ? stdClass(valuesInside(value).map((child, i) => [`k${i}`, child])) : bool(true)),
  () => NULL,
  () => string('a'),
  () => undefined,
  () => undefined,
];

/** The case with as little changed as keeps it inside the limits, or undefined when nothing does. */
export function keepWithin(testCase: Case, limits: Limits): MarkedCase | undefined {
  let marked = markCase(testCase, limits);
  if (marked.marks.offLimits.size === 0) return marked;
  if (limits.avoided.has(testCase.op)) return undefined;
  for (let attempt = 0; marked.marks.offLimits.size > 0; attempt++) {
    if (attempt === REPLACEMENTS.length) return undefined;
    marked = markCase(repairCase(marked, attempt), limits);
  }
  return marked;
}

function repairCase({ testCase, marks }: MarkedCase, attempt: number): Case {
  const repair = <T extends Value>(tree: T): T =>
    replaceSites(tree, marks, ([key, value], part) => {
      const replacement = part === 'value' ? REPLACEMENTS[attempt]?.(value) : undefined;
      return replacement && [key, replacement];
    });
  const isRootOffLimits = marks.offLimits.has(undefined);
  if (testCase.op === 'encode') {
    const value = repair(testCase.value);
    return { op: 'encode', value: isRootOffLimits ? otherRoot(value, marks) : value };
  }
  const repaired = { ...testCase, typeMap: repair(testCase.typeMap), document: repair(testCase.document) };
  return isRootOffLimits && marks.offLimits.size === 1 ? withOtherRootMapping(repaired, attempt) : repaired;
}

function otherRoot(root: Value, { limits }: Marks): Value {
  if (!limits.avoided.has('encode/root/document')) return array([['a', root]]);
  return root.kind === 'array' ? stdClass(root.entries) : stdClass([['a', root]]);
}

function withOtherRootMapping({ as, document, typeMap }: DecodeCase, attempt: number): DecodeCase {
  return {
    op: 'decode',
    document,
    typeMap: as ? typeMap : withEntry(typeMap, 'root', string(attempt % 2 ? 'object' : 'array')),
  };
}

/** Rebuilds the tree from the leaves up, with each entry that is off limits replaced, or dropped where `replace` gives nothing. */
export function replaceSites<T extends Value>(
  value: T,
  marks: Marks,
  replace: (entry: Entry, part: Part) => Entry | undefined,
): T {
  if (value.kind === 'code' && value.scope) return { ...value, scope: replaceSites(value.scope, marks, replace) };
  if (!isContainer(value)) return value;
  let entries: Entry[] = [];
  for (const entry of value.entries) {
    const part = marks.offLimits.get(entry);
    const rebuilt: Entry = [entry[0], replaceSites(entry[1], marks, replace)];
    const replacement = part ? replace(rebuilt, part) : rebuilt;
    if (replacement) entries.push(replacement);
  }
  if (entries.length < value.entries.length && isPacked(value.entries))
    entries = entries.map((entry, index) => [String(index), entry[1]]);
  const replaced: Container = withEntries(value, entries);
  return (
    replaced.kind === 'object' && replaced.data
      ? withData(replaced, replaceSites(replaced.data, marks, replace))
      : replaced
  ) as T;
}

export function valuesInside(container: Container): Value[] {
  const data = container.kind === 'object' ? container.data : undefined;
  return valuesOf(data && isContainer(data) ? data : container);
}
