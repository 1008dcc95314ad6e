import { BUILT_IN_CLASSES, isPublic } from '../../vectors/class-table.js';
import { HOOK_EXCEPTION, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassEntry, pclassName, pclassValue } from '../../vectors/pclass.js';
import {
  array,
  entryAt,
  hooked,
  isContainer,
  list,
  NULL,
  PCLASS,
  stdClass,
  string,
  withoutKey,
} from '../../vectors/value.js';
import type { Entry, ObjectValue, Value } from '../../vectors/value.js';
import { mutant, onError, onValue, type Layer, type Mutant, type PlaceOfValue } from './mutant.js';
import { asClass, dataOf, isInList, isList, isPersistable } from './shapes.js';

const isPlain = (value: Value): value is ObjectValue & { readonly data?: undefined } =>
  value.kind === 'object' &&
  !value.data &&
  !BUILT_IN_CLASSES.implements(value.className, 'Serializable') &&
  value.className !== 'stdClass' &&
  !BUILT_IN_CLASSES.implements(value.className, 'Type');

function alsoWrites(leaks: (object: ObjectValue, name: string, place: PlaceOfValue) => boolean): Layer {
  return onValue((value, place) => {
    if (!isPlain(value) || place.isHookData) return undefined;
    return stdClass(
      value.entries.filter(
        ([name]) => isPublic(BUILT_IN_CLASSES.get(value.className), name) || leaks(value, name, place),
      ),
    );
  });
}

const visibilityOf = ({ className }: ObjectValue, name: string): string | undefined =>
  BUILT_IN_CLASSES.get(className).properties.get(name);

/** An encoder that marks a Persistable in its own way. Where `mark` gives nothing, it does so rightly. */
function marking(
  mark: (className: string, data: readonly Entry[], place: PlaceOfValue) => Value | false | undefined,
): Layer {
  return onValue((value, place) => {
    const data = dataOf(value);
    const isUsual = data?.kind === 'array' || (data?.kind === 'object' && data.className === 'stdClass');
    if (
      value.kind !== 'object' ||
      !isUsual ||
      !isPersistable(value) ||
      place.isHookData ||
      value.className === 'SuiteThrows'
    )
      return undefined;
    const marked = mark(value.className, data.entries, place);
    return (
      marked && hooked('SuiteWriter', data.kind === 'object' && isContainer(marked) ? stdClass(marked.entries) : marked)
    );
  });
}

const withMark = (mark: Value, data: readonly Entry[]): Value =>
  array([[PCLASS, mark], ...withoutKey(array(data), PCLASS).entries]);

export const OBJECT_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/object/list-like',
    'treats a stdClass as an array',
    onValue(
      (value, { path, isHookData }) =>
        value.kind === 'object' &&
        value.className === 'stdClass' &&
        path.length > 0 &&
        !isHookData &&
        isList(array(value.entries)) &&
        value.entries.every(([, child]) => child.kind !== 'ancestor') &&
        array(value.entries),
    ),
  ),
  mutant(
    'encode/object/protected',
    'writes protected properties',
    alsoWrites((object, name) => visibilityOf(object, name) === 'protected'),
  ),
  mutant(
    'encode/object/private',
    'writes private properties inside a list',
    alsoWrites((object, name, place) => visibilityOf(object, name) === 'private' && isInList(place)),
  ),
  mutant(
    'encode/object/inherited',
    "writes a parent's private properties",
    alsoWrites((object, name) => name === 'c' && BUILT_IN_CLASSES.get(object.className).parent?.name === 'SuiteBase'),
  ),
  mutant(
    'encode/object/dynamic',
    'writes declared properties only',
    onValue(
      (value) =>
        isPlain(value) &&
        !BUILT_IN_CLASSES.get(value.className).isStdClass && {
          ...value,
          entries: value.entries.filter(([name]) => visibilityOf(value, name)),
        },
    ),
  ),
  mutant(
    'encode/object/unknown-type',
    'writes an unknown Type as a plain object',
    onValue(
      (value, { isHookData }) =>
        value.kind === 'object' && !isHookData && value.className.startsWith('SuiteType') && asClass(value, 'stdClass'),
    ),
  ),
  mutant(
    'encode/root/type',
    'wraps a BSON type at the root in a document',
    onValue(
      (value, { path, isHookData }) =>
        path.length === 0 &&
        !isHookData &&
        'hex' in value &&
        value.kind !== 'document' &&
        value.kind !== 'packedArray' &&
        list([value]),
    ),
  ),
  mutant(
    'encode/object/cycle',
    'writes null for a cycle',
    onValue((value, { isHookData }) => value.kind === 'ancestor' && !isHookData && NULL),
  ),
  mutant('encode/object/shared', 'takes an object met twice for a cycle', (request, next) => {
    let met = 0;
    return onValue((value) => value.kind === 'object' && value.shared === true && ++met > 1 && { kind: 'resource' })(
      request,
      next,
    );
  }),
  mutant(
    'encode/serializable/nested',
    'calls bsonSerialize() at the root only',
    onValue(
      (value, { path, isHookData }) =>
        value.kind === 'object' && !!value.data && path.length > 0 && !isHookData && stdClass([]),
    ),
  ),
  mutant(
    'encode/serializable/packed',
    'always writes a Serializable as a document',
    onValue(
      (value) =>
        value.kind === 'object' &&
        !isPersistable(value) &&
        isList(value.data) && { ...value, data: stdClass(dataOf(value)?.entries ?? []) },
    ),
  ),
  mutant(
    'encode/serializable/stdclass',
    'casts a returned stdClass to an array',
    onValue(
      (value, { isHookData }) =>
        isHookData &&
        value.kind === 'object' &&
        value.className === 'stdClass' &&
        isList(array(value.entries)) &&
        array(value.entries),
    ),
  ),
  mutant(
    'encode/serializable/wrong-return',
    'takes any object that bsonSerialize() returns',
    onValue(
      (value, { isHookData }) => isHookData && value.kind === 'object' && value.className === 'MyClass' && stdClass([]),
    ),
  ),
  mutant(
    'encode/serializable/wrong-return',
    'takes null from bsonSerialize() for an empty array',
    onValue((value, { isHookData }) => isHookData && value.kind === 'null' && array([])),
  ),
  mutant(
    'encode/serializable/inherited',
    'tests for stdClass before Serializable',
    onValue((value) => value.kind === 'object' && value.className === 'SuiteWriterBag' && stdClass([])),
  ),
  mutant(
    'encode/serializable/not-persistable',
    'takes a class with both hooks for Persistable',
    onValue(
      (value) =>
        value.kind === 'object' &&
        value.className === 'SuiteTwoWay' &&
        dataOf(value)?.kind === 'array' &&
        hooked('SuiteWriter', withMark(pclassValue('SuiteTwoWay'), dataOf(value)?.entries ?? [])),
    ),
  ),
  mutant(
    'encode/serializable/exception',
    "wraps bsonSerialize()'s exception",
    onError((name, { op }) => (op === 'encode' && name === HOOK_EXCEPTION ? UNEXPECTED_VALUE : name)),
  ),
  mutant(
    'encode/persistable/nested',
    'marks a Persistable at the root only',
    marking((_, data, { path }) => path.length > 0 && stdClass(data)),
  ),
  mutant(
    'encode/persistable/nested',
    'forgets __pclass in a list inside a hook, three levels down',
    marking(
      (_, data, place) =>
        isInList(place) && place.path.length >= 3 && place.around.some((outer) => dataOf(outer)) && array(data),
    ),
  ),
  mutant(
    'encode/persistable/root',
    'writes __pclass as a string',
    marking((name, data) => withMark(string(name), data)),
  ),
  mutant(
    'encode/persistable/root',
    'writes subtype 80, not 0x80',
    marking((name, data) => withMark(pclassValue(name, 80), data)),
  ),
  mutant(
    'encode/persistable/packed',
    'writes a Persistable that returns a list as an array',
    marking((_, data, { path }) => path.length > 0 && isList(array(data)) && array(data)),
  ),
  mutant(
    'encode/persistable/class-name',
    'leaves out the namespace',
    marking((name, data) => name.includes('\\') && withMark(pclassValue(name.replace(/.*\\/, '')), data)),
  ),
  mutant(
    'encode/persistable/class-name',
    'names the class that declares the hook',
    marking((name, data) => name === 'TheirClass' && withMark(pclassValue('OurClass'), data)),
  ),
  mutant(
    'encode/persistable/class-name',
    'writes the class name as Latin-1',
    marking((name, data) => name.includes('é') && withMark(pclassValue(name.replace('é', '\udce9')), data)),
  ),
  mutant(
    'encode/persistable/replaces-pclass-root',
    "lets the data's __pclass win",
    marking((_, data) => !!entryAt(array(data), PCLASS) && array(data)),
  ),
  mutant(
    'encode/persistable/replaces-pclass-root',
    'replaces only a __pclass that is a Binary, at the root',
    marking(
      (name, data, { path }) =>
        path.length === 0 &&
        data.some((entry) => entry[0] === PCLASS && pclassName(entry) === undefined) &&
        array([...new Map([pclassEntry(name), ...data])]),
    ),
  ),
  mutant(
    'encode/enum/backed',
    "writes an enum case's name",
    onValue(
      (value, { path, isHookData }) =>
        value.kind === 'enum' &&
        value.enumName !== 'SuiteUnit' &&
        path.length > 0 &&
        !isHookData &&
        string(value.caseName),
    ),
  ),
  mutant(
    'encode/enum/not-backed',
    'writes a case without a value as null',
    onValue(
      (value, { path, isHookData }) =>
        value.kind === 'enum' && value.enumName === 'SuiteUnit' && path.length > 0 && !isHookData && NULL,
    ),
  ),
  mutant(
    'encode/scalar/resource',
    'writes a resource as null',
    onValue((value) => value.kind === 'resource' && NULL),
  ),
];
