import {
  array,
  bool,
  list,
  NULL,
  stdClass,
  string,
  type Entry,
  type ObjectValue,
  type Value,
} from '../../../vectors/value.js';
import { decoding, type Case } from '../../cases/case.js';
import { powersUpTo, threshold, times, type ThresholdCase } from './sizes.js';

const ARRAY = string('array');
const LEAF = stdClass([['z', bool(true)]]);

const mapped = (fields: readonly Entry[], paths: readonly Entry[]): Case =>
  decoding(stdClass(fields), array([['fieldPaths', array(paths)]]));

/** Field paths, by their number, their segments, their wildcards, their length and the index that they name. */
export function* pathThresholds(): Generator<ThresholdCase> {
  for (const size of powersUpTo(256)) {
    const idle = times(size, (index): Entry => [`k${index}`, ARRAY]);
    const oddPaths: Record<string, Entry> = {
      match: ['a', ARRAY],
      wildcard: ['$', ARRAY],
      class: ['a', string('YourClass')],
      missing: ['a', string('Missing')],
      malformed: ['a..b', ARRAY],
    };
    for (const [name, odd] of Object.entries(oddPaths)) {
      const rule = name === 'match' ? 'field-path/match' : undefined;
      yield threshold(`paths/${name}-last`, size, mapped([['a', LEAF]], [...idle, odd]), rule, size === 16);
      yield threshold(`paths/${name}-first`, size, mapped([['a', LEAF]], [odd, ...idle]), rule);
    }
    yield threshold(
      'paths/all-match',
      size,
      mapped(
        idle.map(([key]) => [key, LEAF]),
        idle,
      ),
      'field-path/match',
    );
    const elements = list(times(size + 2, (index) => (index < size - 1 ? NULL : LEAF)));
    yield threshold('paths/index', size, mapped([['a', elements]], [[`a.${size}`, ARRAY]]), 'field-path/index');
    yield threshold(
      'paths/wildcard-over-elements',
      size,
      mapped([['a', elements]], [['a.$', ARRAY]]),
      'field-path/wildcard',
    );
    const holders = list(times(size + 1, () => stdClass([['b', LEAF]])));
    const inEach = mapped([['a', holders]], [['a.$.b', ARRAY]]);
    yield threshold('paths/wildcard-in-between', size, inEach, 'field-path/wildcard');
  }
  for (const size of powersUpTo(4096)) {
    const [key, twin] = ['a', 'b'].map((end) => 'x'.repeat(size) + end) as [string, string];
    yield threshold(
      'segment/twins',
      size,
      mapped(
        [
          [key, LEAF],
          [twin, LEAF],
        ],
        [[twin, ARRAY]],
      ),
      'field-path/match',
    );
  }
  for (const size of [2, 3, ...powersUpTo(64)]) {
    const twins = stdClass([
      ['a', LEAF],
      ['b', LEAF],
    ]);
    const chain = (wrap: (inner: Value) => Value): ObjectValue =>
      stdClass([['a', times(size, () => wrap).reduce<Value>((inner, each) => each(inner), twins)]]);
    const objects = chain((inner) => stdClass([['a', inner]])).entries;
    const lists = chain((inner) => list([inner])).entries;
    yield threshold(
      'segments/twins',
      size,
      mapped(objects, [[`a.${'a.'.repeat(size)}b`, ARRAY]]),
      'field-path/dotted',
      size === 16,
    );
    yield threshold(
      'segments/too-long',
      size,
      mapped(objects, [[`a.${'a.'.repeat(size)}b.c`, ARRAY]]),
      'field-path/no-match',
    );
    yield threshold(
      'segments/wildcards',
      size,
      mapped(lists, [[`a.${'$.'.repeat(size)}b`, ARRAY]]),
      'field-path/wildcard',
    );
  }
}
