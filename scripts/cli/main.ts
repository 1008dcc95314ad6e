#!/usr/bin/env node
import { runCli } from './program.js';

// A reader that has had enough, such as `head`, is no error. A verdict still has to come out as the exit code.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

process.exitCode = await runCli(process.argv.slice(2), process);
