import {
  entryPointOf,
  isCursor,
  isResave,
  needsServer,
  optionName,
  takesElement,
  type Via,
} from '../../vectors/entry-points.js';
import type { DecodeRequest, EncodeRequest, Request } from '../../vectors/exchange.js';
import { readTextFile } from '../../vectors/files/text-file.js';
import { packagePath } from '../../vectors/package-files.js';
import { DRIVER_FIELDS } from '../cases/marks/call-marks.js';
import { TOWER } from '../fixed-cases/stress-vectors.js';
import { batchesOf } from '../implementations/server/case-script.js';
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
  /** The batches in which the server is to hand out its documents. */
  readonly batches?: string;
  /** The call alone, without the server. */
  readonly bare?: string;
}

export function helperSource(name: string): string[] {
  const folder = name === 'cursor' ? ['scripts', 'adapters', 'php'] : ['properties', 'show', 'script-helpers'];
  const text = readTextFile(packagePath(...folder, `${name}.php`));
  return text
    .slice(text.indexOf('\n//') + 1)
    .replaceAll('new Skip(', 'cannotRun(')
    .trimEnd()
    .split(/\r?\n/);
}

/** `?>` would end the comment, and PHP with it. The text has no line breaks. */
export function comment(text: string): string {
  return `// ${abridged(text, 200).replaceAll('?>', '?\\x3e')}`;
}

/** `database` tells the script's server which request a command belongs to. */
export function phpCall(request: Request, source: PhpSource, database: string, hasId = false): PhpCall {
  return request.op === 'decode' ? decodeCall(request, source, database) : encodeCall(request, source, database, hasId);
}

/** Where in the command the value stands. */
const PATHS: Partial<Record<Via, string>> = {
  ...{ command: '', query: 'filter', insert: 'documents.0', delete: 'deletes.0.q' },
  ...{
    update: 'updates.0.u',
    updateFilter: 'updates.0.q',
    arrayFilters: 'updates.0.arrayFilters',
    updateHint: 'updates.0.hint',
  },
};
const ARRAY_WRAPPERS = { unset: 'lastUnset', hashed: 'onceHashed', literal: undefined };

function encodeCall(
  { value, via, history }: EncodeRequest,
  source: PhpSource,
  database: string,
  hasId: boolean,
): PhpCall {
  if (via && isResave(via) && value.kind === 'document') {
    const setUp = [`$bson = hex2bin('${value.hex}'); ${comment(bsonText(Buffer.from(value.hex, 'hex')))}`];
    return { setUp, expression: `bin2hex((string) ${qualified(resaveText(via, '$bson'))})`, helpers: [] };
  }
  source.arrayWrapper = history && ARRAY_WRAPPERS[history];
  const setUp = [
    ...(history === 'literal' ? ['needsOpcache();'] : []),
    `$value = ${source.of(value).replace(/^&/, '')};`,
  ];
  source.arrayWrapper = undefined;
  const helpers = history ? ['history'] : [];
  if (via === undefined) return { setUp, expression: 'bin2hex(bytes($value))', helpers: [...helpers, 'bytes'] };
  const call = qualified(writeText(via, takesElement(via) ? 'array_values($value)[0]' : '$value', "['a' => 1]"));
  if (!needsServer(via)) return { setUp, expression: `bin2hex((string) ${call})`, helpers };
  const sent = `$sent = sent($manager, '${database}', fn ($bulk) => ${call}, '${PATHS[via] ?? optionName(via)}')`;
  const added = via === 'command' ? [...DRIVER_FIELDS] : via === 'insert' && !hasId ? ['_id'] : [];
  return {
    setUp,
    bare: call.replace('$bulk', '(new MongoDB\\Driver\\BulkWrite())'),
    expression: `bin2hex(${added.length > 0 ? `without(${sent}, ${added.map(phpString).join(', ')})` : sent})`,
    helpers: [...helpers, 'supervise', 'server', 'sent'],
  };
}

function qualified(call: string): string {
  return call
    .replace(/(?<![:>])\b(fromPHP|toPHP|PackedArray)\b/g, 'MongoDB\\BSON\\$1')
    .replace(/^new (Query|Command|BulkWrite)/, 'new MongoDB\\Driver\\$1');
}

function decodeCall(
  { bson, typeMap, as, via, steps, key }: DecodeRequest,
  source: PhpSource,
  database: string,
): PhpCall {
  const literal = (bytes: Buffer): string => `hex2bin('${bytes.toString('hex')}')`;
  const setUp = [
    ...(bson.equals(TOWER.bson) ? TOWER.php : [`$bson = ${literal(bson)}; ${comment(bsonText(bson))}`]),
    `$typeMap = ${source.of(typeMap)};`,
  ];
  if (isCursor(via)) {
    const { before = [], firstTypeMap, refusedTypeMap, afterError, answersKeys, rereads } = steps ?? {};
    const settings = Object.entries({
      before: before.length > 0 && `range(1, ${before.length})`,
      firstTypeMap: firstTypeMap && source.of(firstTypeMap),
      refusedTypeMap: refusedTypeMap && source.of(refusedTypeMap),
      ...{ afterError, answersKeys, rereads },
    }).flatMap(([name, setting]) => (setting ? `'${name}' => ${setting}` : []));
    const bare =
      via === 'cursor'
        ? `$manager->executeQuery('${database}.c', new MongoDB\\Driver\\Query([]))`
        : `$manager->executeCommand('${database}', new MongoDB\\Driver\\Command(['find' => 'c']))`;
    const listed = (bytes: Buffer): string => (bytes.equals(TOWER.bson) ? '$bson' : literal(bytes));
    return {
      setUp: [...before.map((bytes) => comment(`after ${bsonText(bytes)}`)), ...setUp],
      batches: `[${batchesOf({ bson, steps })
        .map((batch) => `[${batch.map(listed).join(', ')}]`)
        .join(', ')}]`,
      bare,
      expression: `readCursor(${bare}, ${via === 'cursor'}, $typeMap, [${settings.join(', ')}])`,
      helpers: ['supervise', 'server', 'cursor'],
    };
  }
  const raw = as ? source.packedArray('$bson') : 'Document::fromBSON($bson)';
  if (via && entryPointOf(via) === 'element') {
    if (key !== undefined) {
      const access = elementText(via, '$raw', typeof key === 'number' ? String(key) : phpString(key));
      const expression =
        via === 'offsetUnset'
          ? `(function ($raw) { ${access}; })(${raw})`
          : `elements((fn ($raw) => ${access})(${raw}), null)`;
      return { setUp, expression, helpers: ['elements'] };
    }
    const one = elementText(via, '$raw', '$key');
    const read = via === 'property' ? `$raw instanceof Document ? ${one} : $raw->get($key)` : one;
    const how = via === 'iterator' ? 'null' : via === 'iteratorTwice' ? 'null, 2' : `fn ($raw, $key) => ${read}`;
    return { setUp, expression: `elements(${raw}, ${how})`, helpers: ['elements'] };
  }
  const [byClass, byFunction] = [`${raw}->toPHP($typeMap)`, 'MongoDB\\BSON\\toPHP($bson, $typeMap)'];
  const either = `class_exists(Document::class) ? ${byClass} : ${byFunction}`;
  return { setUp, expression: as || via === 'document' ? byClass : via ? byFunction : either, helpers: [] };
}
