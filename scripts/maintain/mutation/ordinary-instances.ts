import assert from 'node:assert/strict';
import { serialize } from 'bson';
import { ClassRegistry, toPHP, UnexpectedValueException } from '../../../reference/index.js';

class Ordinary {
  bsonUnserialize(): void {}
}

class WithItsOwnWriter extends Ordinary {
  toBSON(): unknown {
    return true;
  }
}

class Frozen extends Ordinary {}

const classes = new ClassRegistry()
  .register('Ordinary', Ordinary)
  .register('WithItsOwnWriter', WithItsOwnWriter)
  .register('Frozen', Frozen, { create: () => Object.freeze(new Frozen()) });

/** Decodes valid bytes into a service's own classes, whose instances no other writer may store as empty documents. */
export function assertInstancesAreGuarded(bytes: Uint8Array): void {
  const into = (root: string): object => toPHP(bytes, { root }, { classes }) as object;
  assert.equal(Object.prototype.toString.call(into('Ordinary')), '[object Object]');
  assert.throws(() => serialize({ a: into('Ordinary') }), UnexpectedValueException);
  assert.throws(() => Reflect.get(into('Ordinary'), '$__'), UnexpectedValueException);
  assert.deepEqual(serialize({ a: into('WithItsOwnWriter') }), serialize({ a: true }));
  assert.ok(into('Frozen') instanceof Frozen);
}
