import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import {
  entryPointOf,
  isCursor,
  isResave,
  needsServer,
  optionName,
  takesElement,
  type Via,
} from '../../vectors/entry-points.js';
import type { DecodeRequest, EncodeRequest, Outcome, Request } from '../../vectors/exchange.js';
import { packagePath } from '../../vectors/package-files.js';
import { readTextFile } from '../../vectors/files/text-file.js';
import { entryAt, isContainer, someValue, type Value } from '../../vectors/value.js';
import { TOWER } from '../fixed-cases/stress-vectors.js';
import { bsonText } from './bson-text.js';
import { elementText, resaveText, writeText } from './call-text.js';
import { phpString } from './php-literals.js';
import type { PhpSource } from './php-source.js';
import { abridged } from './printable.js';

/** A request as lines of a PHP script. */
export interface PhpCall {
  readonly setUp: readonly string[];
  readonly expression: string;
  /** The files of `script-helpers/` that it relies on. */
  readonly helpers: readonly string[];
  readonly adjustExpected?: string;
  /** The call alone, without the server. */
  readonly bare?: string;
}

export function helperSource(name: string): string[] {
  const text = readTextFile(packagePath('properties', 'show', 'script-helpers', `${name}.php`));
  return text
    .slice(text.indexOf('\n//') + 1)
    .trimEnd()
    .split(/\r?\n/);
}

/** `?>` would end the comment, and PHP with it. The text has no line breaks. */
export function comment(text: string): string {
  return `// ${abridged(text, 200).replaceAll('?>', '?\\x3e')}`;
}

/** Undefined for a command that a real server might know, and carry out. */
export function phpCall(request: Request, source: PhpSource, expected: readonly Outcome[]): PhpCall | undefined {
  if (request.op === 'decode') return decodeCall(request, source);
  const [written] = expected.flatMap((outcome) => (outcome.kind === 'bson' ? [readBsonOrDamage(outcome.bson)] : []));
  const name = written?.kind === 'object' ? written.entries[0]?.[0] : undefined;
  return request.via === 'command' && /^_?[a-z]\w{3,}$/i.test(name ?? '')
    ? undefined
    : encodeCall(request, source, written);
}

/** Where in the command the value stands. */
const PATHS: Partial<Record<Via, string>> = {
  ...{ command: '', query: 'filter', update: 'updates.0.u', updateFilter: 'updates.0.q', delete: 'deletes.0.q' },
  ...{ arrayFilters: 'updates.0.arrayFilters', updateHint: 'updates.0.hint' },
};

function encodeCall({ value, via }: EncodeRequest, source: PhpSource, written: Value | undefined): PhpCall {
  if (via && isResave(via) && value.kind === 'document') {
    const expression = `bin2hex((string) ${qualified(resaveText(via, '$bson'))})`;
    return {
      setUp: [`$bson = hex2bin('${value.hex}'); ${comment(bsonText(Buffer.from(value.hex, 'hex')))}`],
      expression,
      helpers: [],
    };
  }
  const setUp = [`$value = ${source.of(value).replace(/^&/, '')};`];
  if (via === undefined) return { setUp, expression: 'bin2hex(bytes($value))', helpers: ['bytes'] };
  const call = qualified(writeText(via, takesElement(via) ? 'array_values($value)[0]' : '$value'));
  if (!needsServer(via)) return { setUp, expression: `bin2hex((string) ${call})`, helpers: [] };
  const bare = call.replace('$bulk', '(new MongoDB\\Driver\\BulkWrite())');
  const expecting = (change: string): string =>
    `$expected = array_map(fn ($each) => ctype_xdigit($each) ? ${change}($each) : $each, $expected);`;
  if (via === 'insert') {
    const hasId = written?.kind === 'object' && entryAt(written, '_id') !== undefined;
    return {
      setUp,
      bare,
      expression: `inserted($value, ${hasId})`,
      helpers: ['bytes', 'connect', 'inserted'],
      adjustExpected: expecting('idFirst'),
    };
  }
  const sent = `sent(fn ($bulk) => ${call}${call.startsWith('$bulk') ? ' ?? $bulk' : ''}, '${PATHS[via] ?? optionName(via)}')`;
  const expression = `(object) ${takesElement(via) ? `[array_key_first($value) => ${sent}]` : sent}`;
  return { setUp, bare, expression, helpers: ['connect', 'sent'], adjustExpected: expecting('asMonitored') };
}

function qualified(call: string): string {
  return call
    .replace(/(?<![:>])\b(fromPHP|toPHP|PackedArray)\b/g, 'MongoDB\\BSON\\$1')
    .replace(/^new (Query|Command|BulkWrite)/, 'new MongoDB\\Driver\\$1');
}

function decodeCall({ bson, typeMap, as, via, steps, key }: DecodeRequest, source: PhpSource): PhpCall {
  const literal = (bytes: Buffer): string => `hex2bin('${bytes.toString('hex')}')`;
  const setUp = [
    ...(bson.equals(TOWER.bson) ? TOWER.php : [`$bson = ${literal(bson)}; ${comment(bsonText(bson))}`]),
    `$typeMap = ${source.of(typeMap)};`,
  ];
  if (isCursor(via)) {
    const before = steps?.before ?? [];
    const canBeStored =
      !steps?.emptyBatches && [...before, bson].every((bytes) => !someValue(readBsonOrDamage(bytes), isUnstorable));
    const documents = [
      '$documents = [',
      ...before.map((bytes) => `    ${literal(bytes)}, ${comment(bsonText(bytes))}`),
      '    $bson,',
      '];',
    ];
    const cursor = `${canBeStored ? 'stored' : 'served'}($documents, ${via === 'commandCursor'}, ${steps?.batched ?? false}${steps?.emptyBatches ? ', true' : ''})`;
    const firstTypeMap = steps?.firstTypeMap ? source.of(steps.firstTypeMap) : 'null';
    return {
      setUp: [...setUp, ...documents],
      expression: `last(${cursor}, count($documents), $typeMap, ${firstTypeMap})`,
      helpers: [...(canBeStored ? ['connect', 'stored'] : ['served']), 'last'],
    };
  }
  const raw = as ? source.packedArray('$bson') : 'Document::fromBSON($bson)';
  if (via && entryPointOf(via) === 'element') {
    if (key !== undefined)
      return {
        setUp,
        expression: elementText(via, raw, typeof key === 'number' ? String(key) : phpString(key)),
        helpers: [],
      };
    const one = elementText(via, '$raw', '$key');
    const read = via === 'property' ? `$raw instanceof Document ? ${one} : $raw->get($key)` : one;
    const how = via === 'iterator' ? 'null' : via === 'iteratorTwice' ? 'null, 2' : `fn ($raw, $key) => ${read}`;
    return { setUp, expression: `elements(${raw}, ${how})`, helpers: ['elements'] };
  }
  const [byClass, byFunction] = [`${raw}->toPHP($typeMap)`, 'MongoDB\\BSON\\toPHP($bson, $typeMap)'];
  const either = `class_exists(Document::class) ? ${byClass} : ${byFunction}`;
  return { setUp, expression: as || via === 'document' ? byClass : via ? byFunction : either, helpers: [] };
}

/** What an insert or a real server would refuse, or change. */
function isUnstorable(value: Value): boolean {
  if (value.kind === 'damaged' || value.kind === 'int64' || value.kind === 'timestamp') return true;
  if (!isContainer(value)) return false;
  const keys = value.entries.map(([key]) => key);
  const isOdd = (key: string, index: number): boolean =>
    value.kind === 'array' ? key !== String(index) : /^(\$|_id$|$)/.test(key);
  return new Set(keys).size < keys.length || keys.some(isOdd);
}
