#!/usr/bin/env node
import { fileError } from '../../vectors/files/text-file.js';
import { EXIT } from './io.js';
import { runCli } from './program.js';

// Left to Node, an error of either stream would exit with 1 and pass for a verdict.
process.stderr.on('error', () => undefined);
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has had enough, such as `head`, is no error.
  if (error.code === 'EPIPE' || process.exitCode === EXIT.inconclusive) return;
  process.stderr.write(`error: ${fileError('write', 'standard output', error).message}\n`);
  process.exitCode = EXIT.inconclusive;
});

// A write past the limit on a file's size fails with an error, and must not end the process halfway too.
process.on('SIGXFSZ', () => undefined);

const exitCode = await runCli(process.argv.slice(2), process);
process.exitCode ??= exitCode;
