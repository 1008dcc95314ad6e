import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import type { ClassInfo, ClassTable } from '../../../vectors/class-table.js';
import type { DecodeRequest, Int64Mode, Outcome, Request } from '../../../vectors/exchange.js';
import type { Rule } from '../../../vectors/rules.js';
import { childrenOf, someValue, type Value } from '../../../vectors/value.js';
import { TOWER } from '../stress-vectors.js';
import { bsonText } from './bson-text.js';
import { classesWithParents, declareClass, namespaceOf } from './php-classes.js';
import { phpString } from './php-literals.js';
import { PhpSource } from './php-source.js';
import { abridged } from './printable.js';

const HELPERS = {
  make: [
    '// An object with these properties, whatever their visibility, and this result for bsonSerialize().',
    'function make(string $class, array|Closure $properties, mixed $data = null): object {',
    '    $object = (new ReflectionClass($class))->newInstanceWithoutConstructor();',
    '    $own = fn ($value) => $value instanceof Closure ? $value($object) : $value;',
    "    foreach ($own($properties) + (func_num_args() > 2 ? ['bsonData' => $own($data)] : []) as $name => $value) {",
    '        for ($owner = $class; $owner && !property_exists($owner, (string) $name);) $owner = get_parent_class($owner);',
    '        $owner ? (new ReflectionProperty($owner, $name))->setValue($object, $value) : $object->{$name} = $value;',
    '    }',
    '    return $object;',
    '}',
  ],
  restore: [
    '// An object of a class that has no public constructor in every version.',
    'function restore(string $class, array $fields): object {',
    `    return unserialize(sprintf('O:%d:"%s"%s', strlen($class), $class, substr(serialize($fields), 1)));`,
    '}',
  ],
};

export interface ReproducerInput {
  readonly rule: Rule;
  readonly request: Request;
  readonly expected: readonly Outcome[];
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
}

/** A PHP script that needs nothing but the implementation. It exits with 0 once the fault is gone. */
export function reproducer({ rule, request, expected, classes, int64 }: ReproducerInput): string {
  const source = new PhpSource();
  const call = request.op === 'encode' ? encodeCall(request.value, source) : decodeCall(request, source);
  const accepted = expected.map((outcome) => `    ${expectedSource(outcome, source)}`);
  const declared = classesNamedIn(request, expected, classes);
  const style = {
    returnType: (info: ClassInfo): string | undefined => returnType(info, request, int64),
    allowsDynamicProperties: source.helpers.has('make'),
  };
  const imports = [...new Set([...source.bsonClasses, 'Document'])].sort();
  const main = [
    ...[...source.helpers].flatMap((helper) => [...HELPERS[helper], '']),
    ...call.setUp,
    '$expected = [',
    ...accepted,
    '];',
    'try {',
    `    $actual = ${call.expression};`,
    '} catch (Throwable $e) {',
    '    $actual = $e::class;',
    '    echo $e->getMessage(), "\\n";',
    '}',
    'echo \'Expected: \', var_export($expected[0], true), "\\nActual:   ", var_export($actual, true), "\\n";',
    "exit(in_array(serialize($actual), array_map('serialize', $expected), true) ? 0 : 1);",
  ];
  const use = `use MongoDB\\BSON\\${imports.length > 1 ? `{${imports.join(', ')}}` : 'Document'};`;
  const body = declared.some((info) => namespaceOf(info) !== '')
    ? [
        ...declared.flatMap((info) => inNamespace(namespaceOf(info), declareClass(info, style))),
        ...inNamespace('', [use, '', ...main]),
      ]
    : [use, '', ...declared.flatMap((info) => [...declareClass(info, style), '']), ...main];
  return ['<?php', comment(`${rule.id}: ${rule.sentence}`), '', ...body, ''].join('\n');
}

interface Call {
  readonly setUp: string[];
  readonly expression: string;
}

function encodeCall(value: Value, source: PhpSource): Call {
  return {
    setUp: [`$value = ${source.of(value)};`],
    expression:
      'bin2hex(class_exists(Document::class) ? (string) Document::fromPHP($value) : MongoDB\\BSON\\fromPHP($value))',
  };
}

function decodeCall({ bson, typeMap, as }: DecodeRequest, source: PhpSource): Call {
  const bytes = bson.equals(TOWER.bson)
    ? TOWER.php
    : [`$bson = hex2bin('${bson.toString('hex')}'); ${comment(bsonText(bson))}`];
  return {
    setUp: [...bytes, `$typeMap = ${source.of(typeMap)};`],
    expression: as
      ? `${source.packedArray('$bson')}->toPHP($typeMap)`
      : 'class_exists(Document::class) ? Document::fromBSON($bson)->toPHP($typeMap) : MongoDB\\BSON\\toPHP($bson, $typeMap)',
  };
}

function expectedSource(outcome: Outcome, source: PhpSource): string {
  if (outcome.kind === 'error') return `${phpString(outcome.className)},`;
  if (outcome.kind === 'value') return `${source.of(outcome.value)},`;
  return `'${outcome.bson.toString('hex')}', ${comment(bsonText(outcome.bson))}`;
}

/** `?>` would end the comment, and PHP with it. The text has no line breaks. */
function comment(text: string): string {
  return `// ${abridged(text, 200).replaceAll('?>', '?\\x3e')}`;
}

function inNamespace(name: string, lines: readonly string[]): string[] {
  return [`namespace ${name && `${name} `}{`, ...lines.map((line) => line && `    ${line}`), '}', ''];
}

/** The declared classes that a case needs, each after its parents. */
export function classesNamedIn(request: Request, expected: readonly Outcome[], classes: ClassTable): ClassInfo[] {
  const inputs = request.op === 'encode' ? [request.value] : [request.typeMap, readBsonOrDamage(request.bson)];
  const results = expected.flatMap((outcome) => (outcome.kind === 'value' ? [outcome.value] : []));
  return classesWithParents([...inputs, ...results].flatMap(namesIn), classes);
}

/** Any string counts, since an implementation may wrongly take one for a class name. */
function namesIn(value: Value): string[] {
  if (value.kind === 'string') return [value.value];
  if (value.kind === 'enum') return [value.enumName];
  if (value.kind === 'binary') return [Buffer.from(value.hex, 'hex').toString()];
  return [...(value.kind === 'object' ? [value.className] : []), ...childrenOf(value).flatMap(namesIn)];
}

/** As narrow as the case allows, which suits every version of the extension. */
function returnType(info: ClassInfo, request: Request, int64: Int64Mode): string | undefined {
  const returns = (matches: (data: Value) => boolean): boolean =>
    request.op === 'encode' &&
    someValue(request.value, (value) => value.kind === 'object' && !!value.data && matches(value.data));
  const isRaw = ({ kind }: Value): boolean => kind === 'document' || kind === 'packedArray';
  const isUsual = (data: Value): boolean =>
    data.kind === 'array' || (data.kind === 'object' && data.className === 'stdClass');
  // Only the versions with the functions let a wrong type through to the encoder.
  if (int64 === 'int' && returns((data) => !isUsual(data) && !isRaw(data))) return undefined;
  if (!returns(isRaw)) return 'array|\\stdClass';
  return `array|\\stdClass|\\MongoDB\\BSON\\Document${info.interfaces.has('Persistable') ? '' : '|\\MongoDB\\BSON\\PackedArray'}`;
}
