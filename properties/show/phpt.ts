import { printable } from './printable.js';

/** Lines at which a runner ends the code, and the words that PHPUnit replaces in it, even inside a string. */
const READ_BY_RUNNERS = /^--[_A-Z]+--|^===DONE===|__DIR__|__FILE__/m;

/**
 * A saved script as a test for PHPUnit and run-tests.php, which fails until the bug is mended.
 * A script of an older release prints no result for a runner to judge, so it has no test.
 */
export function phptOf(rule: string, script: string): string | undefined {
  if (!/^ *function resultLine\(/m.test(script)) return undefined;
  const needsOpcache = /^ *needsOpcache\(\);/m.test(script);
  return [
    '--TEST--',
    `BSON rule ${printable(rule)}`,
    '--INI--',
    // Both runners empty this setting, and PHPUnit does not load its own bootstrap file for such a test.
    'auto_prepend_file=${BSON_BOOTSTRAP}',
    ...(needsOpcache ? ['opcache.enable_cli=1', 'opcache.file_update_protection=0'] : []),
    '--STDIN--',
    'This section makes PHPUnit run the code from a file, which a script needs to start itself again.',
    '--FILE--',
    READ_BY_RUNNERS.test(script) ? encoded(script) : script.trimEnd(),
    '--EXPECTF--',
    // With a bare %a, the diff of run-tests.php would hide why a script cannot run.
    '%ARunning against %a',
    'Result:   PASS',
    '',
  ].join('\n');
}

function encoded(script: string): string {
  const code = Buffer.from(script.replace(/^<\?php/, '')).toString('base64');
  return [
    '<?php',
    '// The script is encoded, because a test runner would change some of its text.',
    `eval(base64_decode('${code}'));`,
  ].join('\n');
}
