import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import type { ClassInfo, ClassTable } from '../../vectors/class-table.js';
import { isCursor } from '../../vectors/entry-points.js';
import type { Int64Mode, Outcome, Request } from '../../vectors/exchange.js';
import { MEMORY_RULE, type Rule } from '../../vectors/rules.js';
import { childrenOf, someValue, type Value } from '../../vectors/value.js';
import { bsonText } from './bson-text.js';
import { classesWithParents, declareClass, namespaceOf } from './php-classes.js';
import { phpString } from './php-literals.js';
import { PhpSource } from './php-source.js';
import { comment, helperSource, phpCall, type PhpCall } from './php-calls.js';

export interface ReproducerInput {
  readonly rule: Rule;
  /** Requests that have to come first. */
  readonly earlier?: readonly Request[];
  readonly request: Request;
  readonly expected: readonly Outcome[];
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
}

/** A PHP script that needs nothing but the implementation. It exits with 0 once the fault is gone. */
export function reproducer({
  rule,
  earlier = [],
  request,
  expected,
  classes,
  int64,
}: ReproducerInput): string | undefined {
  const source = new PhpSource(classes);
  const requests = [...earlier, request];
  const calls = requests.map((each) => phpCall(each, source, expected));
  const call = calls.pop();
  if (!call || !calls.every((each) => each !== undefined)) return undefined;
  source.isComparing = true;
  const accepted = expected.map((outcome) => `    ${expectedSource(outcome, source)}`);
  const declared = classesNamedIn(requests, expected, classes);
  const style = {
    returnType: (info: ClassInfo): string | undefined => returnType(info, requests, int64),
    allowsDynamicProperties: source.helpers.has('make'),
  };
  const imports = [...new Set([...source.bsonClasses, 'Document'])].sort();
  const isLeak = rule.id === MEMORY_RULE;
  const ownHelpers = isLeak ? ['leaks', ...(call.bare ? [] : call.helpers)] : call.helpers;
  const helpers = new Set([...source.helpers, ...calls.flatMap((each) => each.helpers), ...ownHelpers]);
  const main = [
    ...[...helpers].flatMap((helper) => [...helperSource(helper), '']),
    ...source.assignments,
    ...calls.flatMap(({ setUp, expression }) => [...setUp, `try { ${expression}; } catch (Throwable) {}`, '']),
    ...(isLeak ? measuring(call, request) : comparing(call, accepted, helpers.has('comparable'))),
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

function comparing(
  { setUp, expression, adjustExpected }: PhpCall,
  accepted: readonly string[],
  isRebuilt: boolean,
): string[] {
  return [
    ...setUp,
    'try {',
    `    $actual = ${isRebuilt ? `comparable(${expression})` : expression};`,
    '} catch (Throwable $e) {',
    '    $actual = $e::class;',
    '    echo $e->getMessage(), "\\n";',
    '}',
    '$expected = [',
    ...accepted,
    '];',
    ...(adjustExpected ? [adjustExpected] : []),
    'echo \'Expected: \', var_export($expected[0], true), "\\nActual:   ", var_export($actual, true), "\\n";',
    "exit(in_array(serialize($actual), array_map('serialize', $expected), true) ? 0 : 1);",
  ];
}

function measuring({ setUp, expression, bare }: PhpCall, { via }: Request): string[] {
  // One cursor is opened once, and reads many documents.
  const lines = isCursor(via)
    ? [
        ...setUp,
        `$cursor = ${/(stored|served)/.exec(expression)?.[0]}(array_fill(0, 4000, $bson), ${via === 'commandCursor'}, false);`,
        '$cursor->setTypeMap($typeMap);',
        '$cursor->rewind();',
        '$kept = kept(fn () => $cursor->next(), 1900);',
      ]
    : [
        '$kept = kept(function () {',
        ...[...setUp, `${bare ?? expression};`].map((line) => `    ${line}`),
        '}, 20000);',
      ];
  return [...lines, 'echo "Expected: 0 bytes kept a call\\nActual:   $kept\\n";', 'exit($kept < 8 ? 0 : 1);'];
}

function expectedSource(outcome: Outcome, source: PhpSource): string {
  if (outcome.kind === 'error') return `${phpString(outcome.className)},`;
  if (outcome.kind === 'value') return `${source.of(outcome.value)},`;
  return `'${outcome.bson.toString('hex')}', ${comment(bsonText(outcome.bson))}`;
}

function inNamespace(name: string, lines: readonly string[]): string[] {
  return [`namespace ${name && `${name} `}{`, ...lines.map((line) => line && `    ${line}`), '}', ''];
}

/** The declared classes that a case needs, each after its parents. */
export function classesNamedIn(
  requests: readonly Request[],
  expected: readonly Outcome[],
  classes: ClassTable,
): ClassInfo[] {
  const inputs = requests.flatMap((request): Value[] => {
    if (request.op === 'encode') return [request.value];
    const { typeMap, bson, steps } = request;
    return [typeMap, steps?.firstTypeMap ?? typeMap, ...[bson, ...(steps?.before ?? [])].map(readBsonOrDamage)];
  });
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
function returnType(info: ClassInfo, requests: readonly Request[], int64: Int64Mode): string | undefined {
  const returns = (matches: (data: Value) => boolean): boolean =>
    requests.some(
      (request) =>
        request.op === 'encode' &&
        someValue(request.value, (value) => value.kind === 'object' && !!value.data && matches(value.data)),
    );
  const isRaw = ({ kind }: Value): boolean => kind === 'document' || kind === 'packedArray';
  const isUsual = (data: Value): boolean =>
    data.kind === 'array' || (data.kind === 'object' && data.className === 'stdClass');
  // Only the versions with the functions let a wrong type through to the encoder.
  if (int64 === 'int' && returns((data) => !isUsual(data) && !isRaw(data))) return undefined;
  if (!returns(isRaw)) return 'array|\\stdClass';
  return `array|\\stdClass|\\MongoDB\\BSON\\Document${info.interfaces.has('Persistable') ? '' : '|\\MongoDB\\BSON\\PackedArray'}`;
}
