import type { ArrayValue, Container, Entry, ObjectValue, Value } from '../../../vectors/value.js';
import {
  array,
  childrenOf,
  entryAt,
  isContainer,
  isFilledList,
  mapValues,
  stdClass,
  string,
  transform,
  withEntry,
  withoutKey,
} from '../../../vectors/value.js';
import { encoding, isStaged, type Case, type DecodeCase, type EncodeCase } from '../../cases/case.js';
import { fieldPathsOf, pathMatches, placesIn } from '../../cases/field-paths.js';
import { withoutForm } from '../../cases/form-case.js';
import { isIndex } from '../../cases/marks/common-marks.js';
import { before } from './simpler-leaves.js';
import { fewerEntries, simplerDocuments, simplerKeys, simplerValues } from './simpler-values.js';

const MAPPINGS = ['array', 'object', 'YourClass', 'Missing', 'MyClass'];

/** Cases one step simpler than this one, the boldest first. */
export function* simplerCases(testCase: Case): Generator<Case> {
  if (testCase.form) yield withoutForm(testCase);
  yield* testCase.op === 'encode' ? simplerEncodings(testCase) : simplerDecodings(testCase);
}

function* simplerEncodings(testCase: EncodeCase): Generator<Case> {
  if (isStaged(testCase)) yield encoding(testCase.value);
  for (const value of simplerRoots(testCase.value)) yield { ...testCase, value };
}

function* simplerRoots(root: Value): Generator<Value> {
  for (const part of partsBelowTopLevel(root)) yield array([['a', part]]);
  // Below the root a list is the plainest array. At the root it is a corner, which is left and not entered.
  if (isFilledList(root)) yield array(childrenOf(root).map((value, index) => [`k${index}`, value]));
  for (const simpler of simplerValues(root)) {
    const mayBeRoot =
      isContainer(simpler) || simpler.kind === root.kind || (simpler.kind === 'minKey' && !isContainer(root));
    if (mayBeRoot && (isFilledList(root) || !isFilledList(simpler))) yield simpler;
  }
}

/** A sample of what lies two or more levels down, the deepest first. */
function partsBelowTopLevel(root: Value): Value[] {
  const parts: Value[] = [];
  for (let level = childrenOf(root).flatMap(childrenOf); level.length > 0; level = level.flatMap(childrenOf)) {
    parts.push(...level.filter(({ kind }) => kind !== 'null').slice(0, 8));
  }
  return parts.reverse();
}

function* simplerDecodings(testCase: DecodeCase): Generator<Case> {
  const { document, typeMap, as } = testCase;
  if (as) yield { ...testCase, as: undefined };
  for (const steps of testCase.steps ? simplerSteps(testCase.steps) : []) yield { ...testCase, steps };
  for (const simpler of simplerTypeMaps(typeMap)) yield { ...testCase, typeMap: simpler };
  if (document.kind === 'damaged') return;
  for (const part of partsBelowTopLevel(document)) yield { ...testCase, document: stdClass([[as ? '0' : 'a', part]]) };
  for (const simpler of simplerDocuments(document)) yield { ...testCase, document: simpler };
  yield* aimed(testCase, document);
  yield* lifted(testCase, document);
  yield* collapsed(testCase, document);
  yield* renamed(testCase, document);
}

export function* simplerSteps(steps: NonNullable<DecodeCase['steps']>): Generator<DecodeCase['steps']> {
  yield undefined;
  const { batched, firstTypeMap, ...rest } = steps;
  if (steps.emptyBatches) yield { ...steps, emptyBatches: undefined };
  if (batched) yield { ...rest, ...(firstTypeMap && { firstTypeMap }) };
  if (firstTypeMap && !steps.rereads) yield { ...rest, ...(batched && { batched }) };
  for (const [index, document] of steps.before.entries()) {
    yield { ...steps, before: steps.before.toSpliced(index, 1) };
    if (document.kind !== 'object') continue;
    for (const simpler of simplerDocuments(document)) yield { ...steps, before: steps.before.with(index, simpler) };
  }
}

function withPaths(typeMap: ArrayValue, paths: readonly Entry[]): ArrayValue {
  const distinct = [...new Map(paths)];
  return distinct.length === 0 ? withoutKey(typeMap, 'fieldPaths') : withEntry(typeMap, 'fieldPaths', array(distinct));
}

/** Rewrites each field path, or drops it when nothing is left of it. */
function mapPaths(typeMap: ArrayValue, change: (segments: string[]) => string[]): ArrayValue {
  const paths = fieldPathsOf(typeMap).map(([path, mapping]): Entry => [change(path.split('.')).join('.'), mapping]);
  return paths.length === 0
    ? typeMap
    : withPaths(
        typeMap,
        paths.filter(([path]) => path !== ''),
      );
}

function* simplerTypeMaps(typeMap: ArrayValue): Generator<ArrayValue> {
  const paths = fieldPathsOf(typeMap);
  for (const [key] of typeMap.entries) yield withoutKey(typeMap, key);
  for (const fewer of fewerEntries(paths)) yield withPaths(typeMap, fewer);
  for (const [key, mapping] of typeMap.entries) {
    if (mapping.reference) yield withEntry(typeMap, key, { ...mapping, reference: false });
    for (const simpler of simplerMappings(mapping)) yield withEntry(typeMap, key, simpler);
    if (key !== 'root' && key !== 'fieldPaths' && !entryAt(typeMap, 'root'))
      yield withEntry(withoutKey(typeMap, key), 'root', mapping);
  }
  for (const [index, [path, mapping]] of paths.slice(0, 16).entries()) {
    const others = withPaths(typeMap, paths.toSpliced(index, 1));
    for (const slot of ['document', 'array']) if (!entryAt(typeMap, slot)) yield withEntry(others, slot, mapping);
    for (const simpler of simplerMappings(mapping)) yield withPaths(typeMap, paths.with(index, [path, simpler]));
    const segments = path.split('.');
    for (const [place, segment] of segments.entries()) {
      if (isIndex(segment)) yield withPaths(typeMap, paths.with(index, [segments.with(place, '$').join('.'), mapping]));
      if (segments.length > 1)
        yield withPaths(typeMap, paths.with(index, [segments.toSpliced(place, 1).join('.'), mapping]));
    }
  }
}

function simplerMappings(mapping: Value): Value[] {
  return mapping.kind === 'string' ? before(MAPPINGS, mapping.value).map(string) : [];
}

/** One place that a field path matches, as an empty list, reached through plain keys by a path that is spelled out. */
function* aimed({ typeMap, as, steps }: DecodeCase, document: ObjectValue): Generator<Case> {
  const paths = fieldPathsOf(typeMap);
  const isMatched = (path: readonly string[]): boolean => paths.some(([fieldPath]) => pathMatches(fieldPath, path));
  const places =
    paths.length === 0 ? [] : placesIn(document).filter(({ path, value }) => isContainer(value) && isMatched(path));
  const isSpelledOut =
    paths.length === 1 && typeMap.entries.length === 1 && !as && !paths[0]?.[0].split('.').includes('$');
  for (const { path, value } of places.slice(0, 6)) {
    if (isSpelledOut && value.kind === 'array') continue;
    const spelled: string[] = [];
    const open = (container: Container): ObjectValue => {
      const at = container.entries.findIndex(([key]) => key === path[spelled.length]);
      const nameAt = (index: number): string => (index < 26 ? String.fromCharCode(0x61 + index) : `z${index}`);
      spelled.push(nameAt(at));
      const inside = (child: Value): Value =>
        spelled.length < path.length && isContainer(child) ? open(child) : array([]);
      return stdClass(
        container.entries.map(([, child], index) => [nameAt(index), index === at ? inside(child) : child]),
      );
    };
    const opened = open(document);
    yield {
      op: 'decode',
      document: opened,
      typeMap: withPaths(array([]), [[spelled.join('.'), string('object')]]),
      steps,
    };
  }
}

/** Takes the top level off the document, and off the field paths with it. */
function* lifted(testCase: DecodeCase, document: ObjectValue): Generator<Case> {
  const { typeMap } = testCase;
  for (const [, child] of document.entries) {
    if (!isContainer(child)) continue;
    if (child.kind === 'object') {
      const inner = mapPaths(typeMap, (segments) => segments.slice(1));
      yield { op: 'decode', document: child, typeMap: inner };
      const mapping = entryAt(typeMap, 'document')?.[1];
      if (mapping) yield { op: 'decode', document: child, typeMap: withEntry(inner, 'root', mapping) };
    }
    const shortened = mapPaths(typeMap, (segments) => ['a', ...segments.slice(2)]);
    for (const [, grandchild] of child.entries.slice(0, 8)) {
      yield { op: 'decode', document: stdClass([['a', grandchild]]), typeMap: shortened };
    }
  }
}

/** Takes a level out of the middle of the document, and out of the field paths with it. */
function* collapsed(testCase: DecodeCase, document: ObjectValue): Generator<Case> {
  const longest = Math.max(0, ...fieldPathsOf(testCase.typeMap).map(([path]) => path.split('.').length));
  const without = (value: Value, level: number): Value => {
    if (!isContainer(value)) return value;
    return level === 0
      ? (childrenOf(value).find(isContainer) ?? value)
      : mapValues(value, (child) => without(child, level - 1));
  };
  for (let level = 1; level < Math.min(longest, 16); level++) {
    const typeMap = mapPaths(testCase.typeMap, (segments) => segments.toSpliced(level, 1));
    yield { ...testCase, document: without(document, level) as ObjectValue, typeMap };
  }
}

/** Renames a key in the document and in the field paths at once, or spells out a `$`. */
function* renamed(testCase: DecodeCase, document: ObjectValue): Generator<Case> {
  const segments = [...new Set(fieldPathsOf(testCase.typeMap).flatMap(([path]) => path.split('.')))];
  const taken = segments.map((segment): Entry => [segment, document]);
  for (const from of segments) {
    for (const to of from === '$' ? ['a'] : simplerKeys(from, taken)) {
      const rename = (key: string): string => (key === from ? to : key);
      const inDocument = transform(document, (value) =>
        value.kind === 'object' ? stdClass(value.entries.map(([key, child]) => [rename(key), child])) : value,
      ) as ObjectValue;
      yield { ...testCase, document: inDocument, typeMap: mapPaths(testCase.typeMap, (path) => path.map(rename)) };
    }
  }
}
