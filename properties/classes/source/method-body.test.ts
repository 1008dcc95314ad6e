import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readBody } from './method-body.js';

const bodyOf = (code) => readBody(`function other() { $this->z = 1; } function it($x) { ${code} } }`, 'it', 'Post');

test('a method sets what it assigns, counts, unsets or calls on, in its own object or a new one', () => {
  for (const [code, expected] of Object.entries({
    '$this->a = 1; $this->b[$x[0]][] ??= 2; $this->c .= $x;': 'a b c',
    '$this->a++; --$this->b; unset($this->c[1]); array_pop($this->d);': 'a b c d',
    'if ($x) { $this->a->add($x); } return $this->b->count();': 'a',
    '$copy = clone $this; $copy->a = 1; $new = new Post(); $new->b = 1; $x->c = 1;': 'a b',
    "return [$this->a => $this->b === 1, '$this->c = 1']; // $this->d = 1;": '',
  }))
    assert.equal(bodyOf(code).sets.toSorted().join(' '), expected, code);
});

test('it reads what it does not only assign, and stores a parameter that it assigns as it is', () => {
  const { reads, stores, calls } = bodyOf(
    '$this->a = $x; $this->bb[] = $y; $this->c = trim($this->dd); $this->save();',
  );
  assert.deepEqual([reads, calls], [['bb', 'dd'], ['save']]);
  assert.deepEqual(Object.fromEntries(stores), {
    x: { property: 'a', isElement: false },
    y: { property: 'bb', isElement: true },
  });
});

test("what it returns leaves out its closures' results", () => {
  for (const [code, expected] of Object.entries({
    'return;': [],
    'array_map(function () { if (1) { return 1; } return 2; }, []); return $this;': ['this'],
    '$copy = clone $this; return $copy;': ['own'],
    'if ($x) { return new static($x); } return $this->with($x);': ['own', { call: 'with' }],
    'return $this->a;': ['other'],
  }))
    assert.deepEqual(bodyOf(code).returns, expected, code);
});

test('a long statement with many indexes is read', () => {
  assert.deepEqual(bodyOf(`return [${"$this->a['x']['y'], ".repeat(200)}];`).sets, []);
});
