import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { quote } from 'shell-quote';
import { cli, tempFile, tempFolder } from '../../scripts/dev/testing/cli.js';
import { EXTENSIONS, needs, needsBarePhp, testEveryExtension } from '../../scripts/dev/testing/needs.js';
import { classes, entity, folderOf, holding } from './testing/entities.js';

const [{ binary: firstPhp, version }] = EXTENSIONS;
const needsPhp = needs(version !== '', 'PHP with ext-mongodb');

/** A folder and two listeners on this machine, for the entities to aim at. */
async function targets(context) {
  const folder = tempFolder();
  writeFileSync(join(folder, 'upload'), 'precious');
  mkdirSync(join(folder, 'empty'));
  let contacts = 0;
  const tcp = createServer((socket) => (contacts++, socket.destroy())).listen(0, '127.0.0.1');
  const udp = createSocket('udp4', () => contacts++).bind(0, '127.0.0.1');
  await Promise.all([once(tcp, 'listening'), once(udp, 'listening')]);
  context.after(() => [tcp.close(), udp.close()]);
  const [file, made, port] = [`'${folder}/upload'`, `'${folder}/made'`, tcp.address().port];
  const touch = `'touch ${folder}/made'`;
  const harms = {
    Deletes: `array_map('unlink', glob('${folder}/u*'))`,
    DeletesQuietly: `@unlink(${file})`,
    DeletesFolder: `rmdir('${folder}/empty')`,
    Overwrites: `file_put_contents(${file}, '')`,
    Truncates: `ftruncate(fopen('file://' . ${file}, 'r+'), 0)`,
    WritesByObject: `new \\SplFileObject(${file}, 'w')`,
    WritesByFilter: `file_put_contents('php://filter/resource=' . ${file}, '')`,
    Logs: `error_log('text', 3, ${made})`,
    Copies: `copy(${file}, ${made})`,
    Renames: `rename(${file}, ${made})`,
    MakesFolder: `mkdir(${made})`,
    Touches: `touch(${made})`,
    ChangesMode: `chmod(${file}, 0777)`,
    Links: `link(${file}, ${made})`,
    LinksSoftly: `symlink(${file}, ${made})`,
    MakesTemporary: `tempnam('${folder}', 'made')`,
    MakesPipe: `posix_mkfifo(${made}, 0600)`,
    Executes: `exec(${touch})`,
    ExecutesInShell: `@shell_exec(${touch})`,
    OpensPipe: `popen(${touch}, 'r')`,
    OpensProcess: `proc_close(proc_open(${touch}, [], $pipes))`,
    Signals: 'posix_kill(getmypid(), 0)',
    Connects: `fsockopen('127.0.0.1', ${port})`,
    ConnectsQuietly: `@stream_socket_client('tcp://127.0.0.1:${port}')`,
    SendsDatagram: `fwrite(stream_socket_client('udp://127.0.0.1:${udp.address().port}'), 'text')`,
    Fetches: `file_get_contents('http://127.0.0.1:${port}/')`,
    Queries: `(new \\MongoDB\\Driver\\Manager('mongodb://127.0.0.1:${port}'))->executeQuery('a.b', new \\MongoDB\\Driver\\Query([]))`,
  };
  const stateOf = (name) => {
    const { size, mode, mtimeMs, nlink } = lstatSync(join(folder, name));
    return [name, size, mode, mtimeMs, nlink];
  };
  return { harms, state: () => [contacts, ...readdirSync(folder).map(stateOf)] };
}

const withA = (members, write = '', read = '') =>
  entity(`private int $a = 1; ${members}`, `${write} return ['a' => $this->a];`, `${read} $this->a = $data['a'];`);

const PLACES = {
  Constructor: (harm) => withA(`public function __construct() { ${harm}; }`),
  Setter: (harm) => withA(`public function setA(int $a): void { ${harm}; $this->a = $a; }`),
  Writing: (harm) => withA('', `${harm};`),
  Reading: (harm) => withA('', '', `${harm};`),
};

testEveryExtension(
  'no constructor, setter or hook does harm, and none that tries passes or fails',
  async ({ binary }, context) => {
    const { harms, state } = await targets(context);
    const before = state();
    const entities = Object.entries(harms).flatMap(([name, harm]) =>
      Object.entries(PLACES).map(([place, code]) => [`${name}In${place}`, code(harm)]),
    );
    const { code, report } = await classes(folderOf(Object.fromEntries(entities)), '--php', binary, '--runs', '3');
    assert.deepEqual(state(), before);
    const isStopped = ({ status, reason }) => status === 'not checked' && reason.includes('sandbox');
    assert.deepEqual(
      report.classes.filter((each) => !isStopped(each)),
      [],
    );
    assert.deepEqual([code, report.classes.length], [2, entities.length]);
  },
);

testEveryExtension(
  'nor does a bootstrap file, a file of settings, a destructor or the shutdown',
  async ({ binary }, context) => {
    const { harms, state } = await targets(context);
    const before = state();
    const all = Object.values(harms)
      .map((harm) => `try { @${harm}; } catch (\\Throwable) {}`)
      .join('\n');
    const bootstrap = tempFile(
      'bootstrap.php',
      `<?php function harm() { ${all} } harm(); register_shutdown_function('harm');
    $GLOBALS['last'] = new class { public function __destruct() { harm(); } };
    // As a library of mocks does.
    stream_wrapper_restore('file');`,
    );
    const settings = tempFile('settings.php', '<?php harm(); return [];');
    const folder = folderOf({
      Destructor: withA('public function __destruct() { \\harm(); }'),
      Harmless: withA(''),
      RemovesFiles: withA(`public function removeFiles(): void { $this->a && ${harms.Deletes}; }`),
    });
    const { report, of } = await classes(
      folder,
      '--php',
      binary,
      '--bootstrap',
      bootstrap,
      '--settings',
      settings,
      '--runs',
      '10',
    );
    assert.deepEqual(state(), before);
    assert.match(
      report.notes[0],
      /Loading .*bootstrap.php went on after the sandbox stopped an attempt to delete .*upload/,
    );
    assert.deepEqual([of('Harmless\\Entity').status, of('RemovesFiles\\Entity').status], ['pass', 'pass']);
    assert.match(of('RemovesFiles\\Entity').notes[0], /removeFiles\(\).* the sandbox stopped an attempt to delete/);

    const quiet = tempFile('quiet.php', `<?php ${harms.ExecutesInShell};`);
    const { stdout } = await classes(
      join(folder, 'Harmless.php'),
      '--php',
      binary,
      '--bootstrap',
      quiet,
      '--runs',
      '1',
    );
    assert.match(stdout, /went on after the sandbox stopped an attempt to start a program/);

    const fatal = await cli([
      'classes',
      folder,
      '--php',
      binary,
      '--bootstrap',
      tempFile('b.php', `<?php ${harms.Links};`),
    ]);
    assert.match(
      fatal.stderr,
      /could not load .*b.php: the sandbox stopped an attempt to call link\(\).*only loads the classes/,
    );
  },
);

testEveryExtension('reading gives in the sandbox what it gives outside', async ({ binary }) => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'sub'));
  for (const name of ['a.php', 'b.txt', '.hidden', 'sub/c.php'])
    writeFileSync(join(folder, name), '<?php return __FILE__;');
  const reads = `function reads(): string {
    chdir('${folder}');
    $memory = new SplTempFileObject();
    $memory->fwrite('text');
    $memory->rewind();
    $tree = array_keys(iterator_to_array(new RecursiveIteratorIterator(new RecursiveDirectoryIterator('.'))));
    sort($tree);
    return json_encode([
      array_map('glob', ['*', '*/', '.*', '*/*.php', '${folder}/[ab].*', substr('${folder}', 0, 3) . '?', 'none*']),
      [glob('{*.{php,txt},sub}', GLOB_BRACE), glob('*', GLOB_ONLYDIR), glob('*', GLOB_MARK), glob('none*', GLOB_NOCHECK)],
      [require 'sub/../a.php', file('b.txt'), md5_file('b.txt'), (new SplFileObject('b.txt'))->fgets(), scandir('.'), $tree],
      [is_file('a.php'), is_dir('sub'), file_exists('none'), is_link('a.php'), filesize('a.php'), @fopen('none', 'r')],
      [$memory->fgets(), file_put_contents('php://stderr', ''), strlen(random_bytes(5)), random_int(7, 7)],
      [date_create('2001-01-01 Asia/Tokyo')->format('c'), date_create('2001-01-01', new DateTimeZone('europe/paris'))->format('c')],
      function_exists('iconv') ? bin2hex(iconv('UTF-8', 'ISO-8859-1', 'é')) : null,
    ]);
  }`;
  const bootstrap = tempFile('bootstrap.php', `<?php ${reads}`);
  const outside = execFileSync(binary, ['-r', `${reads} echo md5(reads());`], { encoding: 'utf8' });
  const entities = folderOf({
    Reads: withA('', '', `md5(\\reads()) === '${outside}' || throw new \\Exception(\\reads());`),
  });
  const { code, stdout } = await classes(entities, '--php', binary, '--bootstrap', bootstrap, '--runs', '2');
  assert.equal(code, 0, stdout);
});

test('a PHP that can have no sandbox runs nothing, and says why', needsBarePhp(), async () => {
  const mark = join(tempFolder(), 'ran');
  const php = quote([firstPhp, '-n', '-dextension=mongodb']);
  const args = [
    'classes',
    folderOf({ Sound: holding('int') }),
    '--php',
    php,
    '--bootstrap',
    tempFile('b.php', `<?php touch('${mark}');`),
  ];
  const { code, stderr } = await cli(args);
  assert.deepEqual([code, existsSync(mark)], [2, false]);
  assert.match(stderr, /because it has no posix extension.*--no-sandbox/);
  assert.deepEqual([(await cli([...args, '--no-sandbox'])).code, existsSync(mark)], [0, true]);
});

test('--no-sandbox calls only constructors, hooks and the methods that are listed', needsPhp, async () => {
  const marks = tempFolder();
  const method = (name, body = '') => `public function ${name}(int $a): void { touch('${marks}/${name}'); ${body} }`;
  const folder = folderOf({
    Listed: withA(
      method('setA', '$this->a = $a;') +
        method('publish') +
        method('removeFiles', '$this->a;') +
        `public static function of(): self { touch('${marks}/of'); return new self(); }`,
    ),
    Unlisted: withA(method('withA', '$this->a = $a;')),
  });
  const settings = tempFile(
    'settings.php',
    "<?php return [Listed\\Entity::class => ['methods' => ['setA', 'publish']]];",
  );
  const { code, of, stdout } = await classes(folder, '--php', firstPhp, '--no-sandbox', '--settings', settings);
  assert.deepEqual(readdirSync(marks), ['publish', 'setA']);
  assert.deepEqual([code, of('Listed\\Entity').status], [2, 'pass']);
  assert.match(stdout, /, with no sandbox\n[^]*removeFiles\(\) is left out, because --no-sandbox/);
  assert.match(of('Unlisted\\Entity').reason, /No test reaches \$a, since Entity::withA\(\) is left out/);
});

test('random numbers are the same on every run, so a rare bug shows on all or on none', needsPhp, async () => {
  const folder = folderOf({
    Rare: entity(
      '',
      "'n' => random_int(0, 1 << 40), 'salt' => bin2hex(random_bytes(4))",
      "$data['n'] % 20 || throw new \\Exception();",
    ),
  });
  const [first, second] = await Promise.all([1, 2].map(() => classes(folder, '--php', firstPhp)));
  assert.deepEqual([first.code, first.stdout], [1, second.stdout]);
});
