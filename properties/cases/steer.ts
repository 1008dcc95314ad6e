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
} from '../../vectors/value.js';
import type { Container, Entry, Value } from '../../vectors/value.js';
import type { Case, DecodeCase } from './case.js';
import { markCase, type MarkedCase } from './mark-case.js';
import type { Marks, Territory } from './marks.js';

/** Tried in turn for a value that trespasses, from keeping the most to keeping nothing. */
const REPLACEMENTS: readonly ((value: Value) => Value | undefined)[] = [
  (value) => (isContainer(value) ? list(valuesInside(value)) : NULL),
  (value) => (isContainer(value) ? stdClass(valuesInside(value).map((child, i) => [`k${i}`, child])) : bool(true)),
  () => NULL,
  () => string('a'),
  () => undefined,
  () => undefined,
];

/** The case with as little changed as keeps it inside the territory, or undefined when nothing does. */
export function steer(testCase: Case, territory: Territory): MarkedCase | undefined {
  let marked = markCase(testCase, territory);
  if (territory.avoided.has(testCase.op)) return undefined;
  for (let attempt = 0; marked.marks.trespasses.size > 0; attempt++) {
    if (attempt === REPLACEMENTS.length) return undefined;
    marked = markCase(repairCase(marked, attempt), territory);
  }
  return marked;
}

function repairCase({ testCase, marks }: MarkedCase, attempt: number): Case {
  const rootTrespasses = marks.trespasses.has(undefined);
  if (testCase.op === 'encode') {
    const value = repair(testCase.value, marks, attempt);
    return { op: 'encode', value: rootTrespasses ? otherRoot(value, marks) : value };
  }
  const typeMap = repair(testCase.typeMap, marks, attempt);
  const repaired = { ...testCase, typeMap, document: repair(testCase.document, marks, attempt) };
  return rootTrespasses && marks.trespasses.size === 1 ? withOtherRootMapping(repaired, attempt) : repaired;
}

function otherRoot(root: Value, { territory }: Marks): Value {
  if (!territory.avoided.has('encode/root/document')) return array([['a', root]]);
  return root.kind === 'array' ? stdClass(root.entries) : stdClass([['a', root]]);
}

function withOtherRootMapping({ as, document, typeMap }: DecodeCase, attempt: number): DecodeCase {
  return {
    op: 'decode',
    document,
    typeMap: as ? typeMap : withEntry(typeMap, 'root', string(attempt % 2 ? 'object' : 'array')),
  };
}

function repair<T extends Value>(value: T, marks: Marks, attempt: number): T {
  if (value.kind === 'code' && value.scope) return { ...value, scope: repair(value.scope, marks, attempt) };
  if (!isContainer(value)) return value;
  let entries: Entry[] = [];
  for (const entry of value.entries) {
    const part = marks.trespasses.get(entry);
    if (part === 'key') continue;
    const child = repair(entry[1], marks, attempt);
    const replacement = part ? REPLACEMENTS[attempt]?.(child) : child;
    if (replacement) entries.push([entry[0], replacement]);
  }
  if (entries.length < value.entries.length && isPacked(value.entries))
    entries = entries.map((entry, index) => [String(index), entry[1]]);
  const repaired: Container = withEntries(value, entries);
  return (
    repaired.kind === 'object' && repaired.data ? withData(repaired, repair(repaired.data, marks, attempt)) : repaired
  ) as T;
}

function valuesInside(container: Container): Value[] {
  const data = container.kind === 'object' ? container.data : undefined;
  return valuesOf(data && isContainer(data) ? data : container);
}
