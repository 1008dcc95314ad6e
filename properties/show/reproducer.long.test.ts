import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { phpImplementation } from '../../scripts/adapters/php.js';
import { tempFile } from '../../scripts/dev/testing/cli.js';
import {
  EXTENSIONS,
  hasModule,
  needsBarePhp,
  shippedBaseline,
  testEachExtension,
  testEveryExtension,
} from '../../scripts/dev/testing/needs.js';
import { runScript } from '../../scripts/dev/testing/php-script.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { callOf, isResave, likeOf } from '../../vectors/calls.js';
import { thrown } from '../../vectors/exchange.js';
import { ruleById } from '../../vectors/rules.js';
import { array, stdClass, string } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { Calls } from '../answers/calls.js';
import { caseOf } from '../cases/case.js';
import { hasOwnAnswer, markCase } from '../cases/marks/mark-case.js';
import { reproducer } from './reproducer.js';

/** The baseline lists only the first of these, as the others are not sent once it has ended PHP. */
const ENDS_PHP = /reserved-name|write(Let|Comment)-long|nested-append/;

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
    ? [
        'int',
        [
          'raw-bson',
          'property-hooks',
          'element-access',
          'packed-array-from-php',
          'iterator-methods',
          'element-scope',
        ].concat('int64-constructor', 'int64-operators', 'newer-dates', 'binary-vectors', 'decode/corrupt/message'),
      ]
    : ['object', version.startsWith('2.0') ? ['binary-vectors'] : []];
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
        (int64 === 'int' || request.via !== 'function') &&
        ![vector.rule, ...needs].some((need) => avoided.includes(need)) &&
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
    const isAboutBulk = vector.rule === 'encode/bulk/nothing-queued' && !vector.request.via;
    const { status, output } = await run(extension, isAboutBulk ? through('insert', vector) : vector);
    const wanted = vector.request.history === 'literal' && !hasOpcache ? 2 : 0;
    if (status !== wanted || /Deprecated|Warning/.test(output)) failing.push(`${vector.id}: ${output}`);
  }
  assert.equal(failing.length, 0, failing.join('\n'));
});

async function callsOf({ binary }) {
  const php = phpImplementation({ binary });
  const identity = await php.start([]).finally(() => php.stop());
  return new Calls(identity, BUILT_IN_CLASSES).all;
}

/** The vectors that were written for the call or for one like it, or else those that it can carry. */
function vectorsThrough(extension, via) {
  const own = vectorsFor(extension).filter(({ request }) => request.via && [via, likeOf(via)].includes(request.via));
  const general = vectorsFor(extension, via).filter(
    ({ request, rule }) =>
      request.via === via && /bool|packed$|default\/array|persistable\/nested|key\/duplicate/.test(rule),
  );
  const marked = ({ request }) => markCase(caseOf(request), { classes: BUILT_IN_CLASSES, avoided: new Set(), via });
  return [...general.filter((vector) => callOf(via).cases !== 'no others' && !hasOwnAnswer(marked(vector))), ...own]
    .map((vector) => through(via, vector))
    .filter(
      (vector) => !marked(vector).marks.isUnsupported && !marked(vector).marks.has('encode/packed-array/not-list'),
    );
}

testEveryExtension('so does one for each call, and it exits with 1 for another result', async (extension) => {
  // No vector stands for these: a resave's cases are built, and the last one crashes every version that has it.
  const calls = (await callsOf(extension)).filter((via) => !isResave(via) && via !== 'nestedAppend');
  for (const via of calls) {
    const usable = vectorsThrough(extension, via).filter(({ rule }) => !/^encode\/(bulk|insert\/return)/.test(rule));
    const ofEachRule = [...new Map(usable.toReversed().map((vector) => [vector.rule, vector])).values()];
    for (const vector of ofEachRule.slice(-3)) await assertPasses(extension, vector);
    const expected = [thrown('DomainException')];
    assert.equal((await run(extension, { ...usable[0], expected })).status, 1, via);
  }
});

testEveryExtension(
  'a script about what a call does beside converting exits with 0 where that is right',
  async (extension) => {
    const calls = await callsOf(extension);
    for (const [id, ...vias] of [
      ['encode/effect/when/root', 'query', 'insert', 'insertOne'],
      ['encode/bulk/any-refusal/hint', 'deleteHint', 'deleteManyHint'],
      ['encode/insert/returned-type/enum', 'insert', 'insertOne'],
      ['encode/insert/returned-type/persistable', 'insert', 'insertOne'],
    ])
      for (const via of vias.filter((each) => calls.includes(each)))
        await assertPasses(extension, through(via, vectorNamed(id)));
  },
);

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

const NO_PCNTL = '-ddisable_functions=pcntl_fork,pcntl_waitpid,pcntl_alarm,pcntl_exec,pcntl_signal';
/** Hides /proc, so that a script has to rebuild its command line as it does on Windows and macOS. */
const NO_PROC = `-dopen_basedir=${tmpdir()}`;

const supervised = (via) => ({ ...through(via, vectorNamed('decode/scalar/bool/true')), givesNoAnswer: true });

/** Flags for a library whose toPHP() runs this code, and then gives the result that `supervised()` expects. */
function libraryFlags(code, atStart = '') {
  const source = `<?php namespace MongoDB\\BSON; ${atStart} function toPHP() { ${code} return (object) ['a' => true]; }`;
  return ['-n', NO_PCNTL, `-dauto_prepend_file=${tempFile('library.php', source)}`];
}

testEveryExtension('a script needs proc_open(), and not pcntl', async (extension) => {
  for (const vector of [supervised(), supervised('cursor')]) {
    for (const [flag, expected, wanted, result] of [
      [NO_PCNTL, vector.expected, 0, 'PASS'],
      [NO_PCNTL, [thrown('DomainException')], 1, 'FAIL'],
      ['-ddisable_functions=proc_open', vector.expected, 2, 'NOT RUN'],
    ]) {
      const { status, output } = await run(extension, { ...vector, expected }, [flag]);
      assert.deepEqual([status, output.match(/^Result: .*/gm)], [wanted, [`Result:   ${result}`]], output);
    }
  }
});

test('a crash, an early exit and a hang end a script with 1', needsBarePhp(), async () => {
  for (const [code, what] of [
    ["trigger_error('fatal', E_USER_ERROR);", 'crashed'],
    ['exit(0);', 'crashed'],
    ['exit(2);', 'crashed'],
    ['register_shutdown_function(fn () => exit(70));', 'crashed'],
    ['sleep(1000);', 'gave no answer in 20 seconds'],
  ]) {
    const { status, output } = await run(EXTENSIONS[0], supervised(), libraryFlags(code));
    assert.ok(status === 1 && output.endsWith(`Actual:   PHP ${what}\nResult:   FAIL\n`), output);
  }
});

test("a script's child gets the bootstrap file and the settings of its parent", needsBarePhp(), async () => {
  const setting = String.raw`-duser_agent='a "b"; $c \\ {d} C:\'`;
  for (const flags of [[setting], [setting, NO_PROC]]) {
    const library = libraryFlags(`echo ini_get('user_agent'), "|\\n";`);
    const { status, output } = await run(EXTENSIONS[0], supervised(), [...library, ...flags]);
    assert.ok(status === 0 && output.includes(String.raw`a "b"; $c \\ {d} C:\|`), output);
  }
});

test('without /proc, the child gets the extension of an ini file or of a flag', needsBarePhp(), async () => {
  for (const flags of [[], ['-n', '-dextension=mongodb']]) {
    const { status, output } = await run(EXTENSIONS[0], supervised('cursor'), [...flags, NO_PCNTL, NO_PROC]);
    assert.ok(status === 0 && !/Warning/.test(output), output);
  }
});

test('a script finds itself after its bootstrap file has changed the folder', needsBarePhp(), async () => {
  const cwd = dirname(tempFile('case.php', (await run(EXTENSIONS[0], supervised())).script));
  const args = [...libraryFlags('', "chdir('/');"), 'case.php'];
  assert.equal(spawnSync(EXTENSIONS[0].binary, args, { cwd, env: { ...process.env, PWD: cwd } }).status, 0);
});

test('a script exits with 2 if its child cannot start, or its classes do not fit', needsBarePhp(), async () => {
  const [extension] = EXTENSIONS;
  const onlyOnce = libraryFlags('', "getenv('WAS_LOADED') && exit(1); putenv('WAS_LOADED=1');");
  const { status, output, script } = await run(extension, supervised(), onlyOnce);
  assert.deepEqual([status, /cannot start the same PHP again/.test(output)], [2, true], output);
  assert.equal(spawnSync(extension.binary, libraryFlags(''), { input: script }).status, 2);
  const misfit = 'class Misfit implements Countable { function count(int $more): int { return 0; } }';
  const withMisfit = tempFile('case.php', script.replace(/^needs\(.*/m, `$&\nif (true) { ${misfit} }`));
  assert.equal((await runScript(extension.binary, withMisfit, libraryFlags(''))).status, 2);
});

testEachExtension('a script about a leak in a cursor measures a type map that is refused', async (extension) => {
  const { request } = through('cursor', vectorNamed('decode/scalar/bool/true'));
  const typeMap = array([['root', string('Missing')]]);
  const { output } = await run(extension, { rule: 'general/memory', request: { ...request, typeMap }, expected: [] });
  assert.match(output, /^Actual: +-?\d+\nResult: +(PASS|FAIL)\n$/m);
});
