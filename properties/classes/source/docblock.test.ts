import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { documentedType } from './docblock.js';

const resolve = (name, parameters, pseudoType) => pseudoType ?? [{ kind: 'class', name: `App\\${name}`, parameters }];

function textOf(type) {
  const member = (each) =>
    ({
      list: () => `${each.mayBeEmpty ? '' : 'filled '}${each.isStrict ? 'list' : 'array'}(${textOf(each.element)})`,
      map: () => `map(${textOf(each.key)}, ${textOf(each.value)})`,
      shape: () =>
        `{${each.fields.map(({ key, isOptional, type }) => `${key}${isOptional ? '?' : ''}: ${textOf(type)}`).join(', ')}}`,
      scalar: () => [...(each.traits ?? []), each.name].join(' '),
      class: () => each.name + each.parameters.map((type) => `<${textOf(type)}>`).join(''),
      unknown: () => (each.isUnread ? 'unread' : 'unknown'),
      range: () => `${each.min}..${each.max}`,
    })[each.kind]?.() ??
    each.name ??
    each.code ??
    each.kind;
  return type.map(member).join('|');
}

test('docblock types are read as PHPStan writes them', () => {
  for (const [written, expected] of Object.entries({
    '?Tag the tag': 'App\\Tag|null',
    'integer | NULL': 'int|null',
    '(int|string)[][]': 'array(array(int|string))',
    'non-empty-list<positive-int>': 'filled list(1..Infinity)',
    'array<string, array<Tag>>': 'map(string, array(App\\Tag))',
    'array <b>bold</b>': 'array(unknown)',
    "array{\n * id: int<0, max>,\n * 'a b'?: 'x'|-1,\n * ...}": "{id: 0..Infinity, a b?: 'x'|-1, other?: string}",
    'array{\n * id: int, // its number, or {none}\n * // a line\n * ...<string, bool>\n * }': '{id: int, other?: bool}',
    'list{int, ...<string>}': '{0: int}',
    'int<-1_000, 0x10>': '-1000..16',
    '1e3|+2|.5': '1e3|2|.5',
    'non-empty-lowercase-string': 'non-empty lowercase string',
    'truthy-string&uppercase-string': 'non-falsy uppercase string',
    'Box<covariant Tag, *>': 'App\\Box<App\\Tag><unknown>',
    mixed: 'mixed',
    'int<0, self::MAX>': 'unread',
    '($a is int ? string : null)': 'unread',
    'callable(int): void': 'unread',
    'object{a: int}': 'unread',
    'Row[0]': 'unread',
    'array{self::KEY: int}': 'unread',
    'array{a => int}': 'unread',
    'list<int': 'unread',
    'non-empty-array&hasOffset': 'unread',
    'array{float, bool}': '{0: float, 1: bool}',
    'Collection<int, Tag>|false': 'App\\Collection<int><App\\Tag>|false',
    'Tag&Countable': 'other',
    'self::STATE_*': 'App\\self::STATE_*',
    $name: 'unknown',
    '': 'unknown',
  }))
    assert.equal(
      textOf(documentedType(`/** Text.\n * @var ${written}\n * @since 1 */`, 'var', resolve)),
      expected,
      written,
    );
});

test("a parameter gets its own tag, and PHPStan's before the plain one", () => {
  const docblock =
    '/**\n * @param array $tags\n * @param int &$tag\n * @param bool ...$rest\n * @phpstan-param list<int> $tags */';
  const types = ['tags', 'tag', 'rest', 'other'].map((name) =>
    textOf(documentedType(docblock, 'param', resolve, name)),
  );
  assert.deepEqual(types, ['list(int)', 'int', 'bool', 'unknown']);
});

test('any docblock gives some type', () => {
  const pieces = fc.array(fc.constantFrom(..."array list int < > { } ( ) [] | & ? : , ... ' A $a 1".split(' '), ' '), {
    maxLength: 20,
  });
  fc.assert(
    fc.property(pieces, (each) => Array.isArray(documentedType(`/** @var ${each.join('')} */`, 'var', resolve))),
    { seed: 1, numRuns: 2000 },
  );
});
