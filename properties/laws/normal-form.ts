import { enumBacking, type ClassTable } from '../../vectors/class-table.js';
import { sortedFlags } from '../../vectors/difference.js';
import type { Int64Mode } from '../../vectors/exchange.js';
import { pclassEntry } from '../../vectors/pclass.js';
import {
  array,
  fitsInt32,
  hooked,
  int,
  isContainer,
  isPacked,
  list,
  stdClass,
  string,
  transform,
  valuesOf,
} from '../../vectors/value.js';
import type { Entry, Value } from '../../vectors/value.js';
import { fieldsOf } from '../cases/counterparts.js';

/**
 * What a value is after a trip through BSON. A Persistable is its class, and has received its `__pclass` and its
 * data. A nested packed array stays an array. Every other array or object is a stdClass. An enum case is its value,
 * and an integer is an int or an Int64 by its width and the int64 mode.
 */
export function normalValue(value: Value, classes: ClassTable, int64: Int64Mode, isRoot = true): Value {
  if (value.kind === 'enum') {
    const backing = enumBacking(classes.get(value.enumName), value.caseName);
    return typeof backing === 'bigint' ? int(backing) : string(backing ?? '');
  }
  if (value.kind === 'int' || value.kind === 'int64') {
    const isWide = value.kind === 'int64' || !fitsInt32(value.value);
    return { kind: isWide && int64 === 'object' ? 'int64' : 'int', value: value.value };
  }
  if (!isContainer(value)) return value;
  const fields = fieldsOf(value, classes).map((field): Entry => [
    field[0],
    normalValue(field[1], classes, int64, false),
  ]);
  if (value.kind === 'object' && classes.implements(value.className, 'Persistable')) {
    return hooked(value.className, array([pclassEntry(value.className), ...fields]));
  }
  const content = value.kind === 'object' ? (value.data ?? value) : value;
  return !isRoot && content.kind === 'array' && isPacked(fields) ? array(fields) : stdClass(fields);
}

/**
 * What BSON is after a trip through PHP: arrays are numbered by position, regex flags are in order, and a small
 * int64 that became an int is an int32.
 */
export function normalBson(document: Value, int64: Int64Mode): Value {
  return transform(document, (node) => {
    if (node.kind === 'int64' && int64 === 'int' && fitsInt32(node.value)) return int(node.value);
    if (node.kind === 'array') return list(valuesOf(node));
    return node.kind === 'regex' ? { ...node, flags: sortedFlags(node.flags) } : node;
  });
}
