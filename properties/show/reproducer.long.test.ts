import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFile } from '../../scripts/testing/cli.js';
import {
  EXTENSIONS,
  hasModule,
  needsBarePhp,
  shippedBaseline,
  testEachExtension,
} from '../../scripts/testing/needs.js';
import { runScript } from '../../scripts/testing/php-script.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { ruleById } from '../../vectors/rules.js';
import { array, stdClass, string } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { caseOf } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import { reproducer } from './reproducer.js';

/** The baseline lists only the first of these, as the others are not sent once it has ended PHP. */
const ENDS_PHP = /reserved-name|write(Let|Comment)-long/;

const LITERALS_IMMUTABLE = ['-dopcache.enable_cli=1', '-dopcache.file_update_protection=0'];

const through = (via, vector) => ({ ...vector, request: { ...vector.request, via } });

async function run({ binary, version }, vector, flags = LITERALS_IMMUTABLE) {
  const int64 = version.startsWith('1.') ? 'int' : 'object';
  const script = reproducer({ ...vector, rule: ruleById(vector.rule), classes: BUILT_IN_CLASSES, int64 });
  return { script, ...(await runScript(binary, tempFile('case.php', script), flags)) };
}

function vectorsFor({ version }, via) {
  const { outcomes, failures } = shippedBaseline(version);
  const [int64, avoided] = version.startsWith('1.')
    ? ['int', ['raw-bson', 'property-hooks', 'element-access', 'packed-array-from-php']]
    : ['object', []];
  return goldenVectors()
    .map((vector) => ({
      ...vector,
      request: {
        ...vector.request,
        via: vector.request.via ?? (vector.request.steps ? 'cursor' : vector.request.key === undefined ? via : 'get'),
      },
    }))
    .filter(({ request, id, ...vector }) => {
      const { needs, restsOn = '' } = ruleById(vector.rule);
      const isKnownWrong = id in outcomes || restsOn in failures || ENDS_PHP.test(id);
      const limits = { classes: BUILT_IN_CLASSES, avoided: new Set(avoided), via: request.via };
      return (
        !isKnownWrong &&
        !needs.some((need) => avoided.includes(need)) &&
        (vector.int64 ?? int64) === int64 &&
        !markCase(caseOf(request), limits).marks.isUnsupported
      );
    });
}

async function assertPasses(extension, vector) {
  const { status, output, script } = await run(extension, vector);
  assert.equal(status === 0 && !/Deprecated|Warning/.test(output), true, `${vector.id}\n${script}\n${output}`);
}

testEachExtension('the script of every vector exits with 0 where the extension is right', async (extension) => {
  const failing = [];
  const hasOpcache = hasModule('-dopcache.enable_cli=1', 'Zend OPcache', extension.binary);
  for (const vector of vectorsFor(extension)) {
    const isAboutBulk = vector.rule === 'encode/bulk/nothing-queued';
    const { status, output } = await run(extension, isAboutBulk ? through('insert', vector) : vector);
    const wanted = vector.request.history === 'literal' && !hasOpcache ? 2 : 0;
    if (status !== wanted || /Deprecated|Warning/.test(output)) failing.push(`${vector.id}: ${output}`);
  }
  assert.equal(failing.length, 0, failing.join('\n'));
});

testEachExtension('so does one for each call, and it exits with 1 for another result', async (extension) => {
  const calls = [
    'cursor',
    'commandCursor',
    'insert',
    'update',
    'updateFilter',
    'query',
    'command',
    'delete',
    'projection',
    'let',
    ...(extension.version.startsWith('1.') ? [] : ['get', 'iterator', 'offset', 'property', 'iteratorTwice']),
  ];
  for (const via of calls) {
    const usable = vectorsFor(extension, via).filter(({ request }) => request.via === via);
    const [vector, other] = [
      'scalar/bool',
      'array/packed',
      'default/array',
      'key/duplicate',
      'persistable/nested',
    ].flatMap((name) => usable.find(({ rule }) => rule.endsWith(name)) ?? []);
    for (const each of [
      vector,
      other,
      ...usable.filter(({ rule }) => /duplicate|persistable\/nested/.test(rule)).slice(0, 1),
    ])
      await assertPasses(extension, each);
    assert.equal((await run(extension, { ...vector, expected: other.expected })).status, 1, via);
  }
});

testEachExtension('keys and strings stay data in a script', async (extension) => {
  for (const text of [
    '?>\n<?php exit(7);',
    "'.exit(7).'",
    '"{${exit(7)}}"\n',
    '\\',
    "\\'",
    '*/ exit(7); /*',
    '\r exit(7);',
    '\u202e##[x',
  ]) {
    const bson = writeBson(stdClass([[text, string(text)]]));
    const encode = {
      request: { op: 'encode', value: array([[text, string(text)]]) },
      expected: [{ kind: 'bson', bson }],
    };
    const decode = {
      request: { op: 'decode', bson, typeMap: array([]) },
      expected: [{ kind: 'value', value: stdClass([[text, string(text)]]) }],
    };
    for (const exchange of [encode, decode]) {
      const { status, output } = await run(extension, { rule: 'encode/key/special', ...exchange });
      assert.ok(status === 0 && /^Running against .*\nExpected: /.test(output), output);
    }
  }
});

const vectorNamed = (id) => goldenVectors().find((vector) => vector.id === id);

test('a script that cannot run exits with 2, and says why', needsBarePhp(), async () => {
  const [extension] = EXTENSIONS;
  for (const via of [undefined, 'cursor']) {
    const { status, output } = await run(extension, through(via, vectorNamed('decode/scalar/bool/true')), ['-n']);
    assert.deepEqual([status, /This script cannot run: there is no MongoDB/.test(output)], [2, true], output);
  }
});

testEachExtension("a script's server answers a driver that keeps other connections open", async (extension) => {
  const { script } = await run(extension, through('cursor', vectorNamed('decode/scalar/bool/true')));
  const withIdleConnections = script.replace(
    /^\$manager = new MongoDB\\Driver\\Manager\((.*)\);$/m,
    (_, uri) => `$uri = ${uri};
      $idle = array_map(fn () => stream_socket_client('tcp://127.0.0.1:' . parse_url($uri, PHP_URL_PORT)), [1, 2, 3]);
      $manager = new MongoDB\\Driver\\Manager($uri);`,
  );
  assert.notEqual(withIdleConnections, script);
  const { status, output } = await runScript(extension.binary, tempFile('case.php', withIdleConnections));
  assert.equal(status, 0, output);
});
