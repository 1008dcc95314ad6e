import { writeBson } from '../../vectors/bson/write-bson.js';
import { array, isPacked, stdClass, transform, type Entry, type ObjectValue } from '../../vectors/value.js';
import { decoding, encoding } from '../cases/case.js';
import type { FixedCase } from './fixed-case.js';

/** Plain fields, which have to be written as they are and to come back so. `rule` lacks its direction. */
export function bothWays(name: string, rule: string, fields: readonly Entry[], takes: FixedCase['takes']): FixedCase[] {
  const document = transform(stdClass(fields), (value) =>
    value.kind === 'array' && !isPacked(value.entries) ? stdClass(value.entries) : value,
  ) as ObjectValue;
  const caseOf = (op: string): Omit<FixedCase, 'testCase'> => ({
    id: `${op}/${rule}/${name}`,
    rule: `${op}/${rule}`,
    takes,
  });
  return [
    { ...caseOf('encode'), testCase: encoding(array(fields)), expected: [{ kind: 'bson', bson: writeBson(document) }] },
    { ...caseOf('decode'), testCase: decoding(document), expected: [{ kind: 'value', value: document }] },
  ];
}
