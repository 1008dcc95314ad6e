import { pclassName, pclassValue } from '../../../vectors/pclass.js';
import type { Entry, Value } from '../../../vectors/value.js';
import {
  array,
  bool,
  float,
  hooked,
  isContainer,
  isPacked,
  list,
  NULL,
  objectOf,
  stdClass,
  string,
  textOf,
  valuesOf,
  withData,
  withEntries,
  withEntry,
  withText,
} from '../../../vectors/value.js';
import { encoding, isStaged, type Case } from '../../cases/case.js';
import { withoutForm } from '../../cases/form-case.js';
import { markCase, type MarkedCase } from '../../cases/marks/mark-case.js';
import type { Marks, Part } from '../../cases/marks/marks.js';
import { isSlot } from '../../cases/marks/type-map-marks.js';
import { keepWithin, replaceSites, valuesInside } from './keep-within.js';
import { simplerSteps } from './simpler-cases.js';

type Simplification<T> = (before: T) => T | undefined;

const onText =
  (change: (text: string) => string): Simplification<Value> =>
  (value) => {
    const text = textOf(value);
    return text === undefined ? undefined : withText(value, change(text));
  };

const onData =
  (change: Simplification<Value>): Simplification<Value> =>
  (value) => {
    const data = value.kind === 'object' && value.data && change(value.data);
    return data ? withData(value, data) : undefined;
  };

const ascii = (text: string): string => text.replace(/[^\x20-\x7e]/gu, 'x');
const short = (text: string): string =>
  text
    .replace(/([a-z])\1{3,}/g, '$1')
    .slice(0, 12)
    .replace(/[\ud800-\udbff]$/, '');

/** From changing the least to changing the most. The last keep the content, and change what holds it. */
const VALUES: readonly Simplification<Value>[] = [
  (value) =>
    value.reference && value.kind !== 'ancestor'
      ? { ...value, reference: false }
      : value.kind === 'object' && value.shared
        ? { ...value, shared: false }
        : undefined,
  onText(ascii),
  onText(short),
  (value) =>
    'value' in value && typeof value.value === 'bigint' && value.value < 0n
      ? { ...value, value: -1n - value.value }
      : undefined,
  plainOfItsKind,
  (value) => (value.kind === 'object' && value.data ? hooked('OurClass', value.data) : undefined),
  fewOrOne,
  onData((data) => (isContainer(data) ? withEntry(data, 'z', bool(true)) : undefined)),
  onData((data) =>
    data.kind === 'array' ? stdClass(data.entries) : data.kind === 'object' ? array(data.entries) : undefined,
  ),
  (value) => (isContainer(value) ? list(valuesInside(value)) : undefined),
  (value) =>
    isContainer(value) ? stdClass(valuesInside(value).map((child, index) => [letters(index), child])) : undefined,
  () => NULL,
  () => bool(true),
  inAnotherHolder,
];

const KEYS: readonly Simplification<string>[] = [ascii, short, (key) => key.replace(/[^a-z]/gi, 'x').padEnd(1, 'x')];
const CLASS_NAMES = ['OurClass', 'Missing'];
const MAPPINGS = ['array', 'object', 'YourClass'];

function plainOfItsKind(value: Value): Value | undefined {
  if ('value' in value && typeof value.value === 'bigint') return { ...value, value: 1n };
  if (value.kind === 'float') return float(1.5);
  if (value.kind === 'binary') return { ...value, subtype: 0 };
  if (value.kind === 'regex') return { ...value, flags: '' };
  if (value.kind === 'code') return { kind: 'code', code: value.code };
  if (value.kind === 'document' || value.kind === 'packedArray') return { ...value, hex: '0500000000' };
  if (value.kind !== 'object' || value.className === 'stdClass') return undefined;
  return value.data ? hooked('SuiteWriter', value.data) : objectOf('SuitePlain', value.entries);
}

function fewOrOne(value: Value): Value | undefined {
  if (!isContainer(value) || (value.kind === 'object' && value.data)) return undefined;
  if (value.entries.length === 0) return withEntries(value, [[value.kind === 'array' ? '0' : 'a', bool(true)]]);
  return withEntries(
    value,
    isPacked(value.entries) ? list(valuesOf(value).slice(-2)).entries : value.entries.slice(-2),
  );
}

function inAnotherHolder(value: Value): Value | undefined {
  const text = textOf(value);
  if (text !== undefined)
    return value.kind !== 'string' ? string(text) : /\0|\p{Cs}/u.test(text) ? undefined : { kind: 'code', code: text };
  if (value.kind === 'int64' || value.kind === 'date')
    return { kind: value.kind === 'date' ? 'int64' : 'date', value: value.value };
  return undefined;
}

/** Names that stay in order. */
function letters(index: number): string {
  return `k${String(index).padStart(5, '0')}`;
}

/**
 * The case without one of its parts, which a rule or a trait names, and with all else kept as far as can be.
 * There are several ways to make a part plain: the gentlest comes first.
 */
export function* plainVersions({ testCase, marks }: MarkedCase, part: string): Generator<MarkedCase> {
  const { limits } = marks;
  const without = { ...limits, avoided: new Set([...limits.avoided, part]) };
  const sites = markCase(testCase, without).marks;
  let isFound = false;
  for (const candidate of candidates(testCase, sites)) {
    const marked = markCase(candidate, limits);
    if (marked.marks.has(part) || marked.marks.offLimits.size > 0) continue;
    isFound = true;
    yield marked;
  }
  const lastResort = isFound ? undefined : keepWithin(testCase, without);
  if (lastResort && !lastResort.marks.has(part)) yield markCase(lastResort.testCase, limits);
}

function* candidates(testCase: Case, sites: Marks): Generator<Case, void> {
  const isAtRoot = sites.offLimits.has(undefined);
  if (testCase.form && isAtRoot) {
    yield withoutForm(testCase);
    return;
  }
  if (testCase.op === 'decode' && isAtRoot && testCase.document.kind === 'damaged') {
    yield { ...testCase, document: stdClass([]) };
    return;
  }
  if (testCase.op === 'decode' && isAtRoot && (testCase.steps ?? testCase.as)) {
    for (const steps of testCase.steps ? simplerSteps(testCase.steps) : []) yield { ...testCase, steps };
    yield { ...testCase, steps: undefined, as: undefined };
    return;
  }
  if (testCase.op === 'encode' && isStaged(testCase)) yield encoding(testCase.value);
  for (let step = 0; step < VALUES.length; step++) {
    let isChanged = false;
    const change = <T extends Value>(tree: T, plainer: typeof plainerEntry): T =>
      replaceSites(tree, sites, (entry, part) => {
        const changed = plainer(entry, part, step);
        isChanged ||= changed !== entry;
        return changed;
      });
    if (testCase.op === 'encode') {
      const value = change(testCase.value, plainerEntry);
      const root = isAtRoot ? plainerRoot(value, step) : value;
      if (root && (isChanged || isAtRoot) && hasDistinctKeys(root)) yield { ...testCase, value: root };
      continue;
    }
    const changed = {
      ...testCase,
      document: change(testCase.document, plainerEntry),
      typeMap: change(testCase.typeMap, plainerSetting),
    };
    const mapping = isAtRoot ? MAPPINGS[step] : undefined;
    if (mapping) yield { ...changed, typeMap: withEntry(changed.typeMap, 'root', string(mapping)) };
    else if (isChanged && hasDistinctKeys(changed.typeMap)) yield changed;
    const fewer = isAtRoot && step === MAPPINGS.length ? fewOrOne(changed.document) : undefined;
    if (fewer?.kind === 'object') yield { ...changed, document: fewer };
  }
}

function plainerRoot(root: Value, step: number): Value | undefined {
  if (step === VALUES.length - 1) return array([['a', root]]);
  const plainer = VALUES[step]?.(root);
  if (plainer?.kind !== 'array') return plainer?.kind === 'object' || plainer?.kind === root.kind ? plainer : undefined;
  // A list at the root is a corner of its own.
  return isPacked(plainer.entries) ? array(valuesOf(plainer).map((child, index) => [letters(index), child])) : plainer;
}

function plainerEntry(entry: Entry, part: Part, step: number): Entry | undefined {
  const [key, value] = entry;
  if (part === 'value') {
    const plainer = VALUES[step]?.(value);
    return plainer ? [key, plainer] : entry;
  }
  const className = pclassName(entry) === undefined ? undefined : CLASS_NAMES[step];
  if (className) return [key, pclassValue(className)];
  if (step >= KEYS.length) return step === KEYS.length ? undefined : entry;
  const plainer = KEYS[step]?.(key) ?? key;
  return plainer === key ? entry : [plainer, value];
}

function plainerSetting(entry: Entry, _part: Part, step: number): Entry | undefined {
  const [key, value] = entry;
  if (step === 0 && value.reference) return [key, { ...value, reference: false }];
  const mapping = key === 'fieldPaths' ? undefined : MAPPINGS[step - 1];
  if (mapping) return [key, string(mapping)];
  if (step === MAPPINGS.length + 2 && isSlot(key)) return [key === 'root' ? 'document' : 'root', value];
  return step === MAPPINGS.length + 1 ? undefined : entry;
}

function hasDistinctKeys(value: Value): boolean {
  if (!isContainer(value)) return true;
  const data = value.kind === 'object' ? value.data : undefined;
  return (
    new Map(value.entries).size === value.entries.length &&
    valuesOf(value).every(hasDistinctKeys) &&
    (!data || hasDistinctKeys(data))
  );
}
