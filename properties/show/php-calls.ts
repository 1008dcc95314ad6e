import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { isCursor } from '../../vectors/entry-points.js';
import type { DecodeRequest, EncodeRequest, Outcome, Request } from '../../vectors/exchange.js';
import { packagePath } from '../../vectors/package-files.js';
import { readTextFile } from '../../vectors/files/text-file.js';
import { entryAt, isContainer, someValue, type Value } from '../../vectors/value.js';
import { TOWER } from '../fixed-cases/stress-vectors.js';
import { bsonText } from './bson-text.js';
import type { PhpSource } from './php-source.js';
import { abridged } from './printable.js';

/** A request as lines of a PHP script. */
export interface PhpCall {
  readonly setUp: readonly string[];
  readonly expression: string;
  /** The files of `script-helpers/` that it relies on. */
  readonly helpers: readonly string[];
  readonly adjustExpected?: string;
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

function encodeCall({ value, via }: EncodeRequest, source: PhpSource, written: Value | undefined): PhpCall {
  const setUp = [`$value = ${source.of(value).replace(/^&/, '')};`];
  if (via === 'function') return { setUp, expression: 'bin2hex(MongoDB\\BSON\\fromPHP($value))', helpers: [] };
  if (via === 'document') return { setUp, expression: 'bin2hex((string) Document::fromPHP($value))', helpers: [] };
  if (via === undefined) return { setUp, expression: 'bin2hex(bytes($value))', helpers: ['bytes'] };
  const hasId = written?.kind === 'object' && entryAt(written, '_id') !== undefined;
  return {
    setUp,
    expression: via === 'insert' ? `inserted($value, ${hasId})` : `sent('${via}', $value)`,
    helpers: ['bytes', 'connect', via === 'insert' ? 'inserted' : 'sent'],
    adjustExpected:
      via === 'insert'
        ? '$expected = array_map(fn ($each) => ctype_xdigit($each) ? idFirst($each) : $each, $expected);'
        : '$expected = array_map(fn ($each) => ctype_xdigit($each) ? asMonitored($each) : $each, $expected);',
  };
}

function decodeCall({ bson, typeMap, as, via, steps }: DecodeRequest, source: PhpSource): PhpCall {
  const literal = (bytes: Buffer): string => `hex2bin('${bytes.toString('hex')}')`;
  const setUp = [
    ...(bson.equals(TOWER.bson) ? TOWER.php : [`$bson = ${literal(bson)}; ${comment(bsonText(bson))}`]),
    `$typeMap = ${source.of(typeMap)};`,
  ];
  if (isCursor(via)) {
    const before = steps?.before ?? [];
    const canBeStored = [...before, bson].every((bytes) => !someValue(readBsonOrDamage(bytes), isUnstorable));
    const documents = [
      '$documents = [',
      ...before.map((bytes) => `    ${literal(bytes)}, ${comment(bsonText(bytes))}`),
      '    $bson,',
      '];',
    ];
    const cursor = `${canBeStored ? 'stored' : 'served'}($documents, ${via === 'commandCursor'}, ${steps?.batched ?? false})`;
    const firstTypeMap = steps?.firstTypeMap ? source.of(steps.firstTypeMap) : 'null';
    return {
      setUp: [...setUp, ...documents],
      expression: `last(${cursor}, count($documents), $typeMap, ${firstTypeMap})`,
      helpers: [...(canBeStored ? ['connect', 'stored'] : ['served']), 'last'],
    };
  }
  const raw = as ? source.packedArray('$bson') : 'Document::fromBSON($bson)';
  if (via === 'get' || via === 'iterator')
    return { setUp, expression: `elements(${raw}, ${via === 'get'})`, helpers: ['elements'] };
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
