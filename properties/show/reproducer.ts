import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import type { ClassInfo, ClassTable } from '../../vectors/class-table.js';
import { entryPointOf, needsServer, replyOf, sendingOf } from '../../vectors/calls.js';
import type { Int64Mode, Outcome, Request } from '../../vectors/exchange.js';
import { MEMORY_RULE, type Rule } from '../../vectors/rules.js';
import { childrenOf, someValue, type Value } from '../../vectors/value.js';
import { fieldOf } from '../implementations/server/wire.js';
import { comment, helperSource, phpCall, type PhpCall } from './php-calls.js';
import { classesWithParents, declareClass, namespaceOf } from './php-classes.js';
import { PhpSource } from './php-source.js';
import { scriptVerdict, type ScriptVerdict } from './script-verdict.js';

export interface ReproducerInput {
  readonly rule: Rule;
  /** Requests that have to come first. */
  readonly earlier?: readonly Request[];
  readonly request: Request;
  readonly expected: readonly Outcome[];
  /** The hooks that should run, where that is what is wrong. */
  readonly hooks?: readonly string[];
  /** The call ended or hung the process. */
  readonly givesNoAnswer?: boolean;
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
}

/** A PHP script that needs nothing but the implementation. */
export function reproducer(input: ReproducerInput): string {
  const { rule, earlier = [], request, expected, hooks, givesNoAnswer, classes, int64 } = input;
  const source = new PhpSource(classes, true);
  source.isInput = true;
  const requests = [...earlier, request];
  const hasId = expected.some((outcome) => outcome.kind === 'bson' && fieldOf(outcome.bson, '_id'));
  const calls = requests.map((each, index) => phpCall(each, source, `case${index}`, hasId));
  const call = calls.at(-1) as PhpCall;
  source.isInput = false;
  source.isComparing = true;
  const verdict = rule.id === MEMORY_RULE ? undefined : scriptVerdict(input, source);
  const helpers = new Set([
    ...['needs', ...source.helpers, ...calls.flatMap((each) => each.helpers)],
    ...[...(verdict ? (verdict.helpers ?? []) : ['leaks']), ...(givesNoAnswer ? ['supervise'] : [])],
  ]);
  // A leak is measured on one cursor with many documents.
  const servedFor = ({ batches, reply }: PhpCall): string | undefined =>
    reply ? `hex2bin('${reply.toString('hex')}')` : batches && (verdict ? batches : '[array_fill(0, 4000, $bson)]');
  const served = calls.flatMap((each, index) => (servedFor(each) ? `'case${index}' => ${servedFor(each)}` : []));
  const start = helpers.has('server')
    ? [`$manager = new MongoDB\\Driver\\Manager(server([${served.join(', ')}]));`]
    : givesNoAnswer
      ? ['supervise();']
      : [];
  const before = calls
    .slice(0, -1)
    .flatMap(({ setUp, expression }) => [...setUp, `try { ${expression}; } catch (Throwable) {}`, '']);
  const main = [
    ...source.assignments,
    // Batches may name the `$bson` of the set-up. Otherwise that is left to the child, since it may crash too.
    ...(before.length > 0 || !call.batches ? [...start, ...before, ...call.setUp] : [...call.setUp, ...start]),
    ...(verdict ? comparing(call, verdict, helpers.has('comparable')) : measuring(call)),
    ...[...helpers].flatMap((helper) => ['', ...helperSource(helper)]),
  ];

  const declared = classesNamedIn(requests, expected, classes);
  const style = {
    returnType: (info: ClassInfo): string | undefined => returnType(info, requests, int64),
    allowsDynamicProperties: source.helpers.has('make'),
    notesHooks: !!hooks,
  };
  const imports = [...new Set([...source.bsonClasses, 'Document'])].sort();
  const use = `use MongoDB\\BSON\\${imports.length > 1 ? `{${imports.join(', ')}}` : 'Document'};`;
  const needs = `needs(${neededBy(request)});`;
  const body = declared.some((info) => namespaceOf(info) !== '')
    ? [
        ...inNamespace('', [needs]),
        ...declared.flatMap((info) => inNamespace(namespaceOf(info), declareClass(info, style))),
        ...inNamespace('', [use, '', ...main]),
      ]
    : [use, '', needs, '', ...declared.flatMap((info) => [...declareClass(info, style), '']), ...main];
  const exits = '// This script exits with 1 where the bug is, with 0 where it is not, and with 2 if it cannot run.';
  return [
    '<?php',
    comment(`${rule.id}: ${rule.sentence}`),
    exits,
    '// To run it against a library in PHP, load that first: php -n -d auto_prepend_file=BOOTSTRAP THIS_SCRIPT',
    '',
    'declare(strict_types=1);',
    '',
    ...body,
    '',
  ].join('\n');
}

/** What has to exist for the call to be made at all. */
function neededBy({ op, via }: Request): string {
  const [byFunction, byClass] = [
    `'MongoDB\\BSON\\${op === 'encode' ? 'fromPHP' : 'toPHP'}'`,
    "'MongoDB\\BSON\\Document'",
  ];
  if (!via) return `class_exists(${byClass}) ? ${byClass} : ${byFunction}`;
  if (sendingOf(via)?.sentBy === 'BulkWriteCommand' || replyOf(via)?.askedBy === 'bulkCommandException')
    return "'MongoDB\\Driver\\BulkWriteCommand'";
  return needsServer(via) ? "'MongoDB\\Driver\\Manager'" : entryPointOf(via) === 'function' ? byFunction : byClass;
}

function comparing(
  { expression }: PhpCall,
  { before = [], actual, expected }: ScriptVerdict,
  isRebuilt: boolean,
): string[] {
  return [
    '$expected = [',
    ...expected.map((line) => `    ${line}`),
    '];',
    'echo \'Expected: \', var_export($expected[0], true), "\\n";',
    ...before,
    'try {',
    `    $actual = ${isRebuilt ? `comparable(${expression})` : expression};`,
    '} catch (Throwable $e) {',
    '    $actual = thrown($e, $expected);',
    '}',
    ...(actual ? [`$actual = ${actual};`] : []),
    "ini_set('serialize_precision', '-1');",
    'echo \'Actual:   \', var_export($actual, true), "\\n";',
    "conclude(in_array(serialize($actual), array_map('serialize', $expected), true) ? 0 : 1);",
  ];
}

function measuring({ setUp, expression, bare, batches, reply }: PhpCall): string[] {
  const lines = batches
    ? [
        `$cursor = ${bare};`,
        // A type map may be refused, and leak in that.
        '$kept = kept(fn () => $cursor->setTypeMap($typeMap), 20000);',
        '$cursor->rewind();',
        '$kept = max($kept, kept(fn () => $cursor->next(), 1900));',
      ]
    : [
        `$kept = kept(function ()${bare || !reply ? '' : ' use ($manager)'} {`,
        ...[...setUp, `${bare ?? expression};`].map((line) => `    ${line}`),
        '}, 20000);',
      ];
  return [...lines, 'echo "Expected: 0 bytes kept a call\\nActual:   $kept\\n";', 'conclude($kept < 8 ? 0 : 1);'];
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
