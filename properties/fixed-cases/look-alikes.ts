import { INVALID_ARGUMENT, thrown } from '../../vectors/exchange.js';
import { array, list, stdClass, string, type Entry, type Value } from '../../vectors/value.js';
import { decoding } from '../cases/case.js';
import {
  LOOK_ALIKE_DOCUMENTS,
  LOOK_ALIKE_KEYS,
  LOOK_ALIKE_MAPPINGS,
  LOOK_ALIKE_STRINGS,
} from '../cases/look-alikes.js';
import { bothWays } from './both-ways.js';
import { EACH_ENTRY_POINT, EVERY_CALL, NO_OTHER_CALL, withFewServerCalls, type FixedCase } from './fixed-case.js';

const KEY_RULE = 'key/look-alike';

/** Each look-alike by the plainest call, and then many at once by every other. */
export function* lookAlikeCases(): Generator<FixedCase> {
  const nested: Value[] = [];
  for (const [key, values] of LOOK_ALIKE_KEYS) {
    for (const [index, value] of values.entries()) {
      const name = `${key}-${index + 1}`;
      // Where one such key stands at the root, another would change what a driver makes of it.
      yield* bothWays(
        name,
        KEY_RULE,
        [[key, value]],
        index === 0 ? EACH_ENTRY_POINT : /id/i.test(key) ? withFewServerCalls(name) : NO_OTHER_CALL,
      );
      yield* bothWays(`${name} in a field`, KEY_RULE, [['a', array([[key, value]])]], NO_OTHER_CALL);
      nested.push(array([[key, value]]));
    }
  }
  for (const [name, fields] of Object.entries(LOOK_ALIKE_DOCUMENTS)) {
    yield* bothWays(name, KEY_RULE, fields, NO_OTHER_CALL);
    yield* bothWays(`${name} in a field`, KEY_RULE, [['a', array(fields)]], NO_OTHER_CALL);
    nested.push(array(fields));
  }
  const strings = [...LOOK_ALIKE_STRINGS].map(string);
  for (const [index, text] of strings.entries()) {
    for (const key of ['a', '_id'])
      yield* bothWays(`${key}-${index + 1}`, 'string/look-alike', [[key, text]], NO_OTHER_CALL);
  }
  for (const [rule, values] of [
    [KEY_RULE, nested],
    ['string/look-alike', strings],
  ] as const) {
    yield* bothWays(
      'all in fields',
      rule,
      values.map((value, index): Entry => [`k${1000 + index}`, value]),
      EVERY_CALL,
    );
    yield* bothWays('all in a list', rule, [['a', list(values)]], EVERY_CALL);
  }
  for (const name of LOOK_ALIKE_MAPPINGS) {
    const mapping = string(name);
    for (const [slot, value] of Object.entries({
      root: mapping,
      document: mapping,
      array: mapping,
      fieldPaths: array([['a', mapping]]),
    })) {
      const rule = 'decode/type-map/missing-class';
      const testCase = decoding(stdClass([['a', stdClass([['b', list([])]])]]), array([[slot, value]]));
      yield {
        id: `${rule}/${name} as ${slot}`,
        rule,
        testCase,
        expected: [thrown(INVALID_ARGUMENT)],
        takes: EACH_ENTRY_POINT,
      };
    }
  }
}
