import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { INVALID_ARGUMENT, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import {
  array,
  entryAt,
  hooked,
  isContainer,
  NULL,
  someValue,
  string,
  withEntry,
  withoutKey,
} from '../../vectors/value.js';
import type { ArrayValue, Entry, Value } from '../../vectors/value.js';
import { fieldPathsOf, pathMatches, placesIn } from '../cases/field-paths.js';
import { mutant, onDecoded, onError, onFieldPaths, onTypeMap, rewritten, type Layer, type Mutant } from './mutant.js';
import { asClass, dataOf, isPersistable } from './shapes.js';

function onMappings(change: (name: string) => Value | false | undefined): Layer {
  return onTypeMap(
    (typeMap) =>
      rewritten(
        typeMap,
        (value, { path }) => value.kind === 'string' && path.at(-1) !== 'fieldPaths' && change(value.value),
      ) as ArrayValue,
  );
}

function copies(from: string, to: string): Layer {
  return onTypeMap((typeMap) => {
    const mapping = entryAt(typeMap, from)?.[1];
    return mapping && !entryAt(typeMap, to) ? withEntry(typeMap, to, mapping) : typeMap;
  });
}

function onPath(change: (path: string) => string | undefined): Layer {
  return onFieldPaths((paths) =>
    paths.flatMap(([path, mapping]): Entry[] =>
      [change(path)].flatMap((changed) => (changed === undefined ? [] : [[changed, mapping]])),
    ),
  );
}

/** A decoder whose field paths also match these places. */
function alsoMatches(matches: (fieldPath: string, path: readonly string[]) => boolean): Layer {
  return onFieldPaths((paths, document) => {
    const places = placesIn(document).filter(
      ({ value, path }) =>
        isContainer(value) && path.every((key) => /^\w+$/.test(key)) && !/^\d+$/.test(path.join('.')),
    );
    return [
      ...paths,
      ...paths.flatMap(([fieldPath, mapping]) =>
        places.filter(({ path }) => matches(fieldPath, path)).map(({ path }): Entry => [path.join('.'), mapping]),
      ),
    ];
  });
}

function whenRootIs(isMeant: (mapping: string) => boolean, layer: (mapping: string) => Layer): Layer {
  return (request, next) => {
    const mapping = request.op === 'decode' && !request.as ? entryAt(request.typeMap, 'root')?.[1] : undefined;
    return mapping?.kind === 'string' && isMeant(mapping.value) ? layer(mapping.value)(request, next) : next(request);
  };
}

const isKeyword = (name: string): boolean => /^(array|object|stdclass|bson)$/i.test(name);

export const TYPE_MAP_MUTANTS: readonly Mutant[] = [
  mutant(
    'decode/type-map/root',
    'ignores "root"',
    onTypeMap((typeMap) => withoutKey(typeMap, 'root')),
  ),
  mutant(
    'decode/type-map/array',
    'ignores "array"',
    onTypeMap((typeMap) => withoutKey(typeMap, 'array')),
  ),
  mutant('decode/type-map/document', 'applies "document" to the root too', copies('document', 'root')),
  mutant('decode/type-map/root', 'hands "root" down to embedded documents', copies('root', 'document')),
  mutant(
    'decode/type-map/null',
    'takes null for "object"',
    onTypeMap(
      (typeMap) =>
        rewritten(
          typeMap,
          (value, { path }) =>
            value.kind === 'null' && path.length === 1 && path[0] !== 'fieldPaths' && string('object'),
        ) as ArrayValue,
    ),
  ),
  mutant(
    'decode/type-map/unknown-key',
    'refuses unknown keys',
    onTypeMap((typeMap) =>
      typeMap.entries.every(([key]) => ['root', 'document', 'array', 'fieldPaths'].includes(key))
        ? typeMap
        : array([['root', string('Missing')]]),
    ),
  ),
  mutant(
    'decode/type-map/missing-class',
    'falls back to stdClass for a missing class',
    onMappings(
      (name) =>
        !isKeyword(name) && !BUILT_IN_CLASSES.find(name) && !/^(parent|self|static|MongoDB.*)$/i.test(name) && NULL,
    ),
  ),
  mutant(
    'decode/type-map/not-concrete',
    "doesn't check that a class is concrete",
    onMappings((name) => BUILT_IN_CLASSES.find(name)?.kind === 'abstract' && string('YourClass')),
  ),
  mutant(
    'decode/type-map/checked-first',
    'checks "array" only on meeting an array',
    onTypeMap((typeMap, document) =>
      someValue(document, ({ kind }) => kind === 'array') ? typeMap : withoutKey(typeMap, 'array'),
    ),
  ),
  mutant(
    'decode/type-map/missing-class',
    'throws UnexpectedValueException for a bad type map',
    onError((name) => (name === INVALID_ARGUMENT ? UNEXPECTED_VALUE : name)),
  ),
  mutant(
    'decode/mapping/stdclass',
    'doesn\'t know "stdClass"',
    onMappings((name) => name.toLowerCase() === 'stdclass' && string('Missing')),
  ),
  mutant(
    'decode/mapping/keyword-case',
    'matches keywords case-sensitively',
    onMappings(
      (name) => isKeyword(name) && !['array', 'object', 'stdClass', 'bson'].includes(name) && string('Missing'),
    ),
  ),
  mutant(
    'decode/mapping/class-spelling',
    'keeps a leading backslash',
    onMappings((name) => name.startsWith('\\') && string('Missing')),
  ),
  mutant(
    'decode/mapping/class',
    'matches "array" by prefix',
    onMappings((name) => name === 'ArrayReader' && string('array')),
  ),
  mutant(
    'decode/mapping/bson-array',
    'gives a Document for an array',
    onDecoded((value) => value.kind === 'packedArray' && { kind: 'document', hex: value.hex }),
  ),
  mutant(
    'decode/pclass/overrides-class',
    "lets the type map's class beat __pclass",
    whenRootIs(
      (name) => !isKeyword(name),
      (name) =>
        onDecoded(
          (value, { path }) =>
            path.length === 0 &&
            isPersistable(value) &&
            !!dataOf(value) &&
            asClass(value, BUILT_IN_CLASSES.find(name)?.name ?? name),
        ),
    ),
  ),
  mutant(
    'decode/pclass/under-object',
    'honours __pclass under "object"',
    whenRootIs(
      (name) => name === 'object',
      () =>
        onDecoded(
          (value, { path }) =>
            path.length === 0 &&
            isContainer(value) &&
            value.entries.some((entry) => pclassName(entry) === 'OurClass') &&
            hooked('OurClass', array(value.entries)),
        ),
    ),
  ),
  mutant(
    'decode/field-path/match',
    'ignores field paths',
    onFieldPaths(() => []),
  ),
  mutant(
    'decode/field-path/wildcard',
    'takes "$" for the first element only',
    onPath((path) => path.replace(/\.\$(?=\.|$)/g, '.0')),
  ),
  mutant(
    'decode/field-path/wildcard',
    'expands only the first "$" of a path',
    onPath((path) => (path.split('.').filter((segment) => segment === '$').length > 1 ? undefined : path)),
  ),
  mutant(
    'decode/field-path/wildcard-key',
    'takes "$" for array indexes only',
    onFieldPaths((paths, document) =>
      paths.filter(
        ([fieldPath]) =>
          !placesIn(document).some(
            ({ path, value }) =>
              isContainer(value) &&
              pathMatches(fieldPath, path) &&
              fieldPath.split('.').some((segment, index) => segment === '$' && !/^\d+$/.test(path[index] ?? '')),
          ),
      ),
    ),
  ),
  mutant(
    'decode/field-path/no-match',
    'matches the end of a path',
    alsoMatches((fieldPath, path) => !fieldPath.includes('$') && path.join('.').endsWith(`.${fieldPath}`)),
  ),
  mutant(
    'decode/field-path/no-match',
    'matches keys in any case',
    alsoMatches((fieldPath, path) => fieldPath.toLowerCase() === path.join('.').toLowerCase()),
  ),
  mutant(
    'decode/field-path/match',
    "maps a path's children too",
    alsoMatches((fieldPath, path) => pathMatches(fieldPath, path.slice(0, -1))),
  ),
  mutant(
    'decode/field-path/overlap',
    'lets the last path win',
    onFieldPaths((paths) => (paths.some(([, { kind }]) => kind === 'null') ? paths : paths.toReversed())),
  ),
  mutant(
    'decode/field-path/overlap',
    'lets the most specific path win',
    onFieldPaths((paths) =>
      paths.some(([, { kind }]) => kind === 'null')
        ? paths
        : paths.toSorted(([a], [b]) => a.split('$').length - b.split('$').length),
    ),
  ),
  mutant(
    'decode/field-path/precedence',
    'lets "document" beat field paths',
    onTypeMap((typeMap) =>
      entryAt(typeMap, 'document')?.[1].kind === 'string' && fieldPathsOf(typeMap).length > 0
        ? withoutKey(typeMap, 'fieldPaths')
        : typeMap,
    ),
  ),
  mutant(
    'decode/field-path/malformed',
    'skips empty segments',
    onPath((path) => path.split('.').filter(Boolean).join('.') || undefined),
  ),
  mutant('decode/packed-array/root', 'maps the top of a PackedArray by "array"', (request, next) =>
    request.op === 'decode' && request.as ? copies('array', 'root')(request, next) : next(request),
  ),
];
