// An adapter that misbehaves in the way its argument names. "on-date-…" is right until it meets a date before 1970.
import { spawn } from 'node:child_process';
import { appendFileSync, writeSync } from 'node:fs';
import { PassThrough, Transform } from 'node:stream';
import { someValue } from '../../../vectors/value.js';
import { layered } from '../../mutants/mutant.js';
import { referenceImplementation } from '../reference.js';
import { serve } from '../serve.js';

const [mode, pidFile] = process.argv.slice(2);
const forever = () => new Promise(() => setInterval(() => undefined, 1000));

if (pidFile) appendFileSync(pidFile, `${process.pid}\n${spawn('sleep', ['600'], { stdio: 'inherit' }).pid}\n`);

const MISDEEDS = {
  'on-date-crash': () => Promise.reject(new Error('the date is too early')),
  'on-date-hang': forever,
  'on-date-warning': () => (writeSync(1, 'PHP Warning:  Undefined index\n'), forever()),
  'on-date-half-line': () => (writeSync(1, '{"id":'), process.exit(0)),
};

const misbehave = (request, next) => {
  if (mode === 'flood') process.stderr.write('noise '.repeat(3000));
  const isMet =
    request.op === 'encode' && someValue(request.value, ({ kind, value }) => kind === 'date' && value === -1001n);
  return isMet && MISDEEDS[mode] ? MISDEEDS[mode]() : next(request);
};

const windows = new Transform({ transform: (line, _encoding, done) => done(null, `\ufeff${String(line).trim()}\r\n`) });
const output = mode === 'windows' ? windows : new PassThrough();
output.on('data', (line) => process.stdout.write(line));
await serve(layered(referenceImplementation(), misbehave), process.stdin, output);
