import { array, list, type Value } from '../../vectors/value.js';
import { encoding, type Case } from '../cases/case.js';

const setting = (operator: string, value: Value): Value => array([[operator, array([['a', value]])]]);

/** The ways in which an update holds a value, each with its name. */
export function underOperators(value: Value): [string, Case][] {
  return [
    ['$set', encoding(array([['$set', value]]))],
    ['$push', encoding(setting('$push', value))],
    ['a pipeline', encoding(list([setting('$set', value)]))],
  ];
}
