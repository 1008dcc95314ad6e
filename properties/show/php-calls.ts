import { callOf, isOption, isResave, replyOf, sendingOf, takes, takesWrapped, type Via } from '../../vectors/calls.js';
import type { DecodeRequest, EncodeRequest, Request } from '../../vectors/exchange.js';
import { readTextFile } from '../../vectors/files/text-file.js';
import { classesOfForm, closureOfForm, type FormName } from '../../vectors/forms/forms.js';
import { packagePath } from '../../vectors/package-files.js';
import { childrenOf } from '../../vectors/value.js';
import { DRIVER_FIELDS } from '../cases/marks/write-marks.js';
import { TOWER } from '../fixed-cases/stress-vectors.js';
import { batchesOf, BULK_COMMAND_DONE } from '../implementations/server/case-script.js';
import { replyWith } from '../implementations/server/server.js';
import { bsonText } from './bson-text.js';
import { callText, keyText } from './call-text.js';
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
  /** The one reply that the server is to give in place of its usual ones. */
  readonly reply?: Buffer;
  /** The call alone, without the server. */
  readonly bare?: string;
}

/** Scripts hold a copy of these, so that they make a call as the check did. */
const SHARED_WITH_ADAPTER = ['cursor', 'iterators', 'replies'];

export function helperSource(name: string): string[] {
  const folder = SHARED_WITH_ADAPTER.includes(name)
    ? ['scripts', 'adapters', 'php']
    : ['properties', 'show', 'script-helpers'];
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

const ARRAY_WRAPPERS = { unset: 'lastUnset', hashed: 'onceHashed', literal: undefined };

function encodeCall(
  { value, via, history, changesAfter, form }: EncodeRequest,
  source: PhpSource,
  database: string,
  hasId: boolean,
): PhpCall {
  if (via && isResave(via) && value.kind === 'document') {
    const setUp = [`$bson = hex2bin('${value.hex}'); ${comment(bsonText(Buffer.from(value.hex, 'hex')))}`];
    return {
      setUp,
      expression: `bin2hex((string) ${qualified(callText(via, 'encode', { bson: '$bson' }))})`,
      helpers: [],
    };
  }
  source.arrayWrapper = history && ARRAY_WRAPPERS[history];
  const setUp = [
    ...(history === 'literal' ? ['needsOpcache();'] : []),
    `$value = ${source.of(value).replace(/^&/, '')};`,
  ];
  source.arrayWrapper = undefined;
  const helpers = [...(history ? ['history'] : []), ...(changesAfter ? ['changes'] : [])];
  const whole = form ? `['a' => ${formCall(form, '$value', source)}]` : '$value';
  if (via === undefined) return { setUp, expression: `bin2hex(bytes(${whole}))`, helpers: [...helpers, 'bytes'] };
  const [wrapped] = takesWrapped(via) ? childrenOf(value) : [];
  const ampersand = isOption(via) && (wrapped ?? value).reference ? '&' : '';
  const argument = ampersand + (wrapped ? '$value[array_key_first($value)]' : whole);
  const handOver = qualified(callText(via, 'encode', { value: argument, filter: "['a' => 1]", database }));
  const call = changesAfter ? `thenChanged(${handOver}, $value)` : handOver;
  const sending = sendingOf(via);
  if (!sending) return { setUp, expression: `bin2hex((string) ${call})`, helpers };
  const isBulkCommand = sending.sentBy === 'BulkWriteCommand';
  const bulk = `new MongoDB\\Driver\\${isBulkCommand ? 'BulkWriteCommand' : 'BulkWrite'}()`;
  const sent = `$sent = sent($manager, '${database}', ${bulk}, fn ($bulk) => ${call}, '${sending.path}')`;
  const added = takes(via, 'command') ? [...DRIVER_FIELDS] : takes(via, 'insertion') && !hasId ? ['_id'] : [];
  return {
    setUp,
    bare: call.replace('$bulk', `(${bulk})`),
    reply: isBulkCommand ? BULK_COMMAND_DONE : undefined,
    expression: `bin2hex(${added.length > 0 ? `without(${sent}, ${added.map(phpString).join(', ')})` : sent})`,
    helpers: [...helpers, 'supervise', 'server', 'sent'],
  };
}

function formCall(form: FormName, fields: string, source: PhpSource): string {
  for (const name of classesOfForm(form)) source.bsonClasses.add(name);
  return `(${closureOfForm(form)})(...${fields})`;
}

function qualified(call: string): string {
  return call
    .replace(/(?<![:>])\b(fromPHP|toPHP|PackedArray)\b/g, 'MongoDB\\BSON\\$1')
    .replace(/\bnew (Query|Command|BulkWrite)/, 'new MongoDB\\Driver\\$1');
}

function decodeCall(
  { bson, typeMap, as, via, steps, key, form }: DecodeRequest,
  source: PhpSource,
  database: string,
): PhpCall {
  const literal = (bytes: Buffer): string => `hex2bin('${bytes.toString('hex')}')`;
  const setUp = [
    ...(bson.equals(TOWER.bson) ? TOWER.php : [`$bson = ${literal(bson)}; ${comment(bsonText(bson))}`]),
    `$typeMap = ${source.of(typeMap)};`,
  ];
  const wire = via && callOf(via).wire;
  if (via && wire && 'cursorOf' in wire) {
    const {
      before = [],
      firstTypeMap,
      refusedTypeMap,
      afterError,
      answersKeys,
      answersSameness,
      rereads,
    } = steps ?? {};
    const settings = Object.entries({
      before: before.length > 0 && `range(1, ${before.length})`,
      firstTypeMap: firstTypeMap && source.of(firstTypeMap),
      refusedTypeMap: refusedTypeMap && source.of(refusedTypeMap),
      ...{ afterError, answersKeys, answersSameness, rereads },
    }).flatMap(([name, setting]) => (setting ? `'${name}' => ${setting}` : []));
    const bare = qualified(callText(via, 'decode', { database }));
    const listed = (bytes: Buffer): string => (bytes.equals(TOWER.bson) ? '$bson' : literal(bytes));
    return {
      setUp: [...before.map((bytes) => comment(`after ${bsonText(bytes)}`)), ...setUp],
      batches: `[${batchesOf({ bson, steps })
        .map((batch) => `[${batch.map(listed).join(', ')}]`)
        .join(', ')}]`,
      bare,
      expression: `readCursor(${bare}, ${wire.cursorOf === 'Query'}, $typeMap, [${settings.join(', ')}])`,
      helpers: ['supervise', 'server', 'cursor'],
    };
  }
  const asking = replyOf(via);
  if (via && asking) {
    const call = callText(via, 'decode', {});
    const asked = `${asking.askedBy}($manager, '${database}'${takes(via, 'own command') ? ', $bson' : ''})`;
    return {
      setUp,
      reply: replyWith(asking.reply, bson),
      expression: call.replace(/^\$\w+/, () => asked),
      helpers: ['supervise', 'server', 'replies'],
    };
  }
  const raw = as ? source.packedArray('$bson') : 'Document::fromBSON($bson)';
  if (via && !takes(via, 'anything'))
    return { setUp, expression: elementCall(via, raw, key), helpers: ['elements', 'iterators'] };
  const by = (call: Via): string => qualified(callText(call, 'decode', { bson: '$bson', raw, typeMap: '$typeMap' }));
  const either = `class_exists(Document::class) ? ${by('document')} : ${by('function')}`;
  const call = as ? by('document') : via ? by(via) : either;
  return { setUp, expression: form ? formCall(form, `(array) (${call})`, source) : call, helpers: [] };
}

function elementCall(via: Via, raw: string, key: DecodeRequest['key']): string {
  const call = callText(via, 'decode', { raw: '$raw', key: keyText(key) ?? '$key' });
  if (takes(via, 'write')) return `(function ($raw) { ${call}; })(${raw})`;
  if (takes(via, 'whole')) return `(fn ($raw) => ${call})(${raw})`;
  if (key !== undefined) return `elements((fn ($raw) => ${call})(${raw}), fn ($raw) => $raw)`;
  if (takes(via, 'iteration')) return `elements(${raw}, fn ($raw) => ${call})`;
  const read = callOf(via).readsPackedArray ? call : `$raw instanceof Document ? ${call} : $raw->get($key)`;
  return `elements(${raw}, fn ($raw) => keyByKey($raw, fn ($key) => ${read}))`;
}
