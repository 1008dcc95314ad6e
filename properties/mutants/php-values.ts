import { BUILT_IN_CLASSES, type ClassDeclaration } from '../../vectors/class-table.js';
import { UNEXPECTED_VALUE, type Outcome } from '../../vectors/exchange.js';
import { array, int, NULL, someValue, stdClass, string, withoutKey, type Value } from '../../vectors/value.js';
import { mutant, onDecoded, onError, onTypeMap, onValue, type Layer, type Mutant } from './mutant.js';
import { isPersistable } from './shapes.js';

const declarationOf = (value: Value): Partial<ClassDeclaration> =>
  (value.kind === 'object' && BUILT_IN_CLASSES.find(value.className)?.declaration) || {};

function onEffects(change: (answer: Outcome, isEncoding: boolean) => Partial<Outcome> | false): Layer {
  return async (request, next) => {
    const answer = await next(request);
    return 'hooks' in answer ? ({ ...answer, ...change(answer, request.op === 'encode') } as Outcome) : answer;
  };
}

/** Mistakes with the values that only PHP has, and with side effects. */
export const PHP_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/array/reference',
    'writes a reference as null',
    onValue((value) => !!value.reference && value.kind !== 'ancestor' && NULL),
  ),
  mutant(
    'encode/array/cycle',
    'cuts an array that contains itself',
    onValue((value) => value.kind === 'ancestor' && !!value.reference && array([])),
  ),
  mutant(
    'decode/type-map/reference',
    'overlooks a reference in a type map',
    onTypeMap((typeMap) => array(typeMap.entries.filter(([, value]) => !value.reference))),
  ),
  mutant(
    'encode/object/built-in',
    'writes a DateTime as a date',
    onValue(
      (value, { path }) => path.length > 0 && declarationOf(value).is === 'DateTime' && { kind: 'date', value: 0n },
    ),
  ),
  mutant(
    'encode/object/magic',
    'calls jsonSerialize()',
    onValue(
      (value) =>
        value.kind === 'object' &&
        !value.data &&
        !!declarationOf(value).decoys?.includes('JsonSerializable') &&
        stdClass([['decoy', int(1)]]),
    ),
  ),
  mutant(
    'encode/object/modifiers',
    'writes static properties',
    onValue(
      (value) =>
        value.kind === 'object' &&
        value.className.includes('Static') &&
        stdClass([['a', string('decoy')], ...value.entries]),
    ),
  ),
  mutant(
    'encode/object/property-hooks',
    'leaves out a hooked property',
    onValue((value) => value.kind === 'object' && value.className.includes('Hooked') && withoutKey(value, 'a')),
  ),
  mutant(
    'encode/enum/hook',
    "writes an enum's value though it has a hook",
    onValue((value, { path }) => path.length > 0 && 'caseName' in value && value.kind === 'object' && string('a')),
  ),
  mutant(
    'decode/hook/closed-constructor',
    'gives a stdClass where the constructor is private',
    onDecoded(
      (value) =>
        value.kind === 'object' &&
        value.data?.kind === 'array' &&
        declarationOf(value).construct === 'private' &&
        stdClass(value.data.entries),
    ),
  ),
  mutant(
    'decode/hook/exception',
    'wraps every RuntimeException of a hook',
    onError((name, { op }) =>
      op === 'decode' && /^(Runtime|OutOfBounds)Exception$/.test(name) ? UNEXPECTED_VALUE : name,
    ),
  ),
  mutant(
    'decode/type/uuid-length',
    'pads a short UUID to 16 bytes',
    onDecoded(
      (value) => value.kind === 'binary' && value.subtype === 4 && { ...value, hex: value.hex.padEnd(32, '0') },
    ),
  ),
  mutant(
    'decode/effect/order',
    "runs a parent's hook before its children's",
    onEffects(({ kind, hooks }) => kind === 'value' && { hooks: hooks?.toReversed() }),
  ),
  mutant(
    'decode/effect/once',
    'runs bsonUnserialize() twice',
    onEffects(({ kind, hooks = [] }) => kind === 'value' && { hooks: [...hooks, ...hooks] }),
  ),
  mutant(
    'encode/effect/after-throw',
    'goes on after a hook has thrown',
    onEffects(
      ({ kind, hooks = [] }, isEncoding) =>
        isEncoding && kind === 'error' && hooks.includes('SuiteWriterThrows') && { hooks: [...hooks, 'OurClass'] },
    ),
  ),
  mutant('encode/effect/unchanged', 'sets __pclass on the object that a hook returned', async (request, next) => {
    const returnsObject = (value: Value): boolean =>
      isPersistable(value) && value.kind === 'object' && value.data?.kind === 'object';
    return { ...(await next(request)), changed: request.op === 'encode' && someValue(request.value, returnsObject) };
  }),
];
