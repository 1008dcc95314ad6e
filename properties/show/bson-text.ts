import { BsonFlaw, tryReadBson } from '../../vectors/bson/read-bson.js';
import { decimalText, hasOwnText } from '../../vectors/notation/decimal.js';
import { floatText } from '../../vectors/notation/write-notation.js';
import { isPacked, type Entry, type Value } from '../../vectors/value.js';
import { phpBytes } from './php-literals.js';
import { phpSource } from './php-source.js';
import { abridged, unmistakable } from './printable.js';

/** BSON on one line, much as the manual writes it, with repeated keys and integer widths in plain sight. */
export function bsonText(bytes: Buffer): string {
  const tree = tryReadBson(bytes);
  if (!(tree instanceof BsonFlaw)) return treeText(tree);
  if (tree.flaw === 'depth') return `/* ${bytes.length} bytes: ${tree.message} */`;
  return `hex2bin('${abridged(bytes.toString('hex'), 400)}') /* ${tree.message} */`;
}

export function treeText(value: Value): string {
  switch (value.kind) {
    case 'object':
      return `{${fieldsText(value.entries)}}`;
    case 'array':
      return `[${isPacked(value.entries) ? value.entries.map((entry) => treeText(entry[1])).join(', ') : fieldsText(value.entries)}]`;
    case 'string':
      return quote(value.value);
    case 'float':
      return floatText(value.value);
    case 'int64':
      return `Int64(${value.value})`;
    case 'symbol':
      return `Symbol(${quote(value.value)})`;
    case 'undefined':
      return 'Undefined()';
    case 'dbPointer':
      return `DBPointer(${quote(value.ref)}, ${value.hex})`;
    case 'decimal128':
      return `Decimal128(${decimalText(value.hex)}${hasOwnText(value.hex) ? '' : ` with the bytes ${value.hex}`})`;
    case 'binary':
      return `Binary(0x${value.subtype.toString(16).padStart(2, '0')}, ${phpBytes(value.hex)})`;
    case 'code':
      return `Javascript(${quote(value.code)}${value.scope ? `, ${treeText(value.scope)}` : ''})`;
    default:
      return phpSource(value).replace(/^new /, '');
  }
}

function fieldsText(entries: readonly Entry[]): string {
  return entries.map(([key, value]) => `${quote(key)}: ${treeText(value)}`).join(', ');
}

export function quote(text: string): string {
  return `"${unmistakable(text.replace(/[\\"]/g, '\\$&'))}"`;
}
