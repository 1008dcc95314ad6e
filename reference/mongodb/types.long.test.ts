import assert from 'node:assert/strict';
import { isAbsolute, join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { fromPHP } from '../index.js';
import { DRIVERS, lastSent } from './testing/drivers.js';
import { serve } from './testing/typed-service.js';

for (const { major, specifier } of DRIVERS) {
  test(`a service with a typed collection compiles under --strict with no cast, on driver ${major}`, () => {
    const path = fileURLToPath(import.meta.resolve('./testing/typed-service.ts'));
    const options = { strict: true, noEmit: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: ['node'] };
    const host = ts.createCompilerHost(options);
    const readFile = (name) =>
      ts.sys
        .readFile(name)
        ?.replace(
          name === path ? "'mongodb'" : /^\b$/,
          JSON.stringify(isAbsolute(specifier) ? join(specifier, 'mongodb.js') : specifier),
        );
    const program = ts.createProgram([path], options, Object.assign(host, { readFile }));
    assert.equal(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host), '');
  });
}

test('and it runs', async () => {
  const { things, php } = DRIVERS.at(-1);
  assert.equal(await serve(things, php), 'ANA');
  assert.deepEqual(lastSent('u'), Buffer.from(fromPHP({ $push: { tags: 'new' }, $inc: { visits: 2 ** 40 } })));
});
