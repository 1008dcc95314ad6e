import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { tempFolder } from '../../../scripts/dev/testing/cli.js';
import { needs } from '../../../scripts/dev/testing/needs.js';
import { readBson } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { entryAt, int, list, NULL, stdClass, string, transform, valuesOf } from '../../../vectors/value.js';
import { asStored, MAX_DOCUMENT_BYTES, objectionTo } from './insert.js';

const document = (fields) => stdClass(Object.entries(fields));
const stamp = (value) => ({ kind: 'timestamp', value });
const REGEX = { kind: 'regex', pattern: 'a', flags: '' };
const nested = (levels, wrap, inner = int(1)) => (levels === 0 ? inner : nested(levels - 1, wrap, wrap(inner)));

/** A real server on this machine, spoken to in raw bytes, since a driver would not send two `_id` fields. */
async function startMongod(context) {
  const free = createServer().listen(0, '127.0.0.1');
  await once(free, 'listening');
  const { port } = free.address();
  await once(free.close(), 'close');
  const flags = ['--dbpath', tempFolder(), '--bind_ip', '127.0.0.1', '--port', port, '--nounixsocket'];
  const server = spawn(process.env.MONGOD, flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  context.after(async () => server.kill('SIGKILL') && (await once(server, 'exit')));
  let log = '';
  await new Promise((resolve, reject) => {
    server.stdout.on(
      'data',
      (chunk) => (log = log.slice(-5000) + chunk).includes('Waiting for connections') && resolve(),
    );
    server.on('exit', () => reject(new Error(log)));
  });
  const socket = connect(port, '127.0.0.1');
  context.after(() => socket.destroy());
  const chunks = on(socket, 'data');
  return async (command, inserted) => {
    const sequence = inserted ? [Buffer.alloc(5, 1), Buffer.from('documents\0'), writeBson(inserted)] : [];
    sequence[0]?.writeInt32LE(Buffer.concat(sequence).length - 1, 1);
    const message = Buffer.concat([
      Buffer.alloc(21),
      writeBson(document({ ...command, $db: string('test') })),
      ...sequence,
    ]);
    message.writeInt32LE(message.length);
    message.writeInt32LE(2013, 12);
    socket.write(message);
    let reply = Buffer.alloc(0);
    while (reply.length < 4 || reply.length < reply.readInt32LE())
      reply = Buffer.concat([reply, (await chunks.next()).value[0]]);
    return readBson(reply.subarray(21));
  };
}

test(
  'a real MongoDB refuses and changes what we say it does',
  needs(process.env.MONGOD, 'MONGOD, the path of a mongod'),
  async (context) => {
    const send = await startMongod(context);
    const collection = string('objects');
    const insert = async (sent) => {
      const reply = await send({ insert: collection }, sent);
      const [error] = valuesOf(entryAt(reply, 'writeErrors')?.[1] ?? list([]));
      return entryAt(reply, 'n')?.[1].value === 1n ? undefined : entryAt(error ?? reply, 'errmsg')[1].value;
    };
    const withoutTicks = (stored) =>
      transform(stored, (value) =>
        value.kind === 'timestamp' && Math.abs(Number(value.value >> 32n) - Date.now() / 1000) < 600
          ? string('now')
          : value,
      );
    const agrees = async (sent) => {
      await send({ delete: collection, deletes: list([document({ q: document({}), limit: int(0) })]) });
      const [refusal, objection] = [await insert(sent), objectionTo(sent)];
      assert.equal(!!refusal, !!objection && objection !== 'null-id', refusal ?? objection);
      if (refusal) return objection;
      if (objection) assert.match(await insert(sent), /E11000/);
      const [stored] = valuesOf(entryAt(entryAt(await send({ find: collection }), 'cursor')[1], 'firstBatch')[1]);
      assert.deepEqual(withoutTicks(stored), withoutTicks(asStored(sent, Date.now())));
      return objection;
    };

    const inDocuments = (levels, inner) => nested(levels, (value) => document({ a: value }), inner);
    for (const [objection, fields] of [
      ['null-id', { _id: NULL }],
      ['id-type', { _id: list([int(1)]) }],
      ['id-type', { _id: REGEX }],
      ['id-key', { _id: document({ $a: int(1) }) }],
      [undefined, { _id: document({ $ref: string('a'), $id: int(1), $db: string('b') }) }],
      [undefined, { a: int(1), _id: int(2) }],
      [undefined, { _id: stamp(0n), a: stamp(0n), b: document({ c: stamp(0n) }) }],
      [undefined, { _id: int(1), a: inDocuments(179) }],
      ['depth', { _id: int(1), a: inDocuments(180) }],
      [undefined, { _id: int(1), a: nested(179, (value) => list([value])) }],
      ['depth', { _id: int(1), a: nested(180, (value) => list([value])) }],
      [undefined, { _id: int(1), a: inDocuments(178, document({})) }],
      [undefined, { _id: int(1), a: inDocuments(179, document({})) }],
      [undefined, { _id: document({ 'a.b': int(1) }), 'a.b': int(1), $c: document({ $d: int(1) }) }],
    ])
      assert.equal(await agrees(document(fields)), objection);
    assert.equal(
      await agrees(
        stdClass([
          ['_id', int(1)],
          ['_id', int(2)],
        ]),
      ),
      'two-ids',
    );

    const sized = (bytes) => document({ _id: int(bytes), a: string('x'.repeat(bytes - 22)) });
    assert.equal(await insert(sized(MAX_DOCUMENT_BYTES)), undefined);
    assert.match(await insert(sized(MAX_DOCUMENT_BYTES + 1)), /too large/);

    const key = fc.constantFrom('a', 'b.c', '_id', '$a', '$ref', '$id', '$db');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(int(1), string('a'), NULL, REGEX, stamp(0n), stamp(1n), { kind: 'undefined' }),
        fc.array(tie('value'), { maxLength: 2 }).map(list),
        fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(stdClass),
        fc
          .tuple(tie('value'), fc.array(fc.tuple(key, tie('value')), { maxLength: 2 }))
          .map(([id, rest]) => stdClass([['$ref', string('a')], ['$id', id], ...rest])),
      ),
    }));
    const fields = fc.array(fc.tuple(key, value), { maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(
        fields,
        value,
        fields,
        async (before, id, after) => void (await agrees(stdClass([...before, ['_id', id], ...after]))),
      ),
      { seed: 1, numRuns: 2000 },
    );
  },
);
