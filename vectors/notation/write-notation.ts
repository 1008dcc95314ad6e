import { bytesOfString } from '../../reference/byte-string.js';
import { fitsInt32, isPacked, type Entry, type ObjectValue, type Value } from '../value.js';
import { decimalText } from './decimal.js';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined };

/** A value as the JSON of the adapter protocol and the vector files. */
export function writeNotation(value: Value): Json {
  if (!value.reference) return writeDirect(value);
  return value.kind === 'ancestor' ? { $ancestorReference: value.levels } : { $reference: writeDirect(value) };
}

function writeDirect(value: Value): Json {
  switch (value.kind) {
    case 'null':
      return null;
    case 'bool':
      return value.value;
    case 'string':
      return writeText(value.value);
    case 'int':
      return fitsInt32(value.value) ? Number(value.value) : { $int: String(value.value) };
    case 'float':
      return { $numberDouble: floatText(value.value) };
    case 'array':
      return isPacked(value.entries)
        ? value.entries.map((entry) => writeNotation(entry[1]))
        : { $array: writeEntries(value.entries) };
    case 'object':
      return writeObject(value);
    case 'enum':
      return { $enum: value.enumName, case: value.caseName };
    case 'ancestor':
      return { $ancestor: value.levels };
    case 'resource':
      return { $resource: true };
    case 'document':
      return { $document: value.hex };
    case 'packedArray':
      return { $packedArray: value.hex };
    case 'int64':
      return { $numberLong: String(value.value) };
    case 'objectId':
      return { $oid: value.hex };
    case 'binary':
      return {
        $binary: {
          base64: Buffer.from(value.hex, 'hex').toString('base64'),
          subType: value.subtype.toString(16).padStart(2, '0'),
        },
      };
    case 'date':
      return { $date: { $numberLong: String(value.value) } };
    case 'decimal128':
      return { $numberDecimal: decimalText(value.hex) };
    case 'regex':
      return { $regularExpression: { pattern: value.pattern, options: value.flags } };
    case 'timestamp':
      return { $timestamp: { t: Number(value.value >> 32n), i: Number(value.value & 0xffffffffn) } };
    case 'code':
      return { $code: value.code, ...(value.scope && { $scope: writeNotation(value.scope) }) };
    case 'minKey':
      return { $minKey: 1 };
    case 'maxKey':
      return { $maxKey: 1 };
    case 'symbol':
      return { $symbol: value.value };
    case 'undefined':
      return { $undefined: true };
    case 'dbPointer':
      return { $dbPointer: { $ref: value.ref, $id: { $oid: value.hex } } };
    case 'damaged':
      throw new TypeError('Damaged BSON is not a PHP value');
  }
}

/** The shortest text that reads back as this float, and never as an int. */
export function floatText(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  const text = String(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

function writeObject({ className, entries, data, shared, caseName }: ObjectValue): Json {
  const json: Record<string, Json> = caseName ? { $enum: className, case: caseName } : { $object: className };
  if (entries.length > 0) json.props = writeEntries(entries);
  if (data) json.data = writeNotation(data);
  if (shared) json.shared = true;
  return json;
}

function writeText(text: string): Json {
  return text.isWellFormed() ? text : { $bytes: bytesOfString(text).toString('hex') };
}

function writeEntries(entries: readonly Entry[]): Json {
  return entries.map((entry) => [writeText(entry[0]), writeNotation(entry[1])]);
}
