// An adapter that misbehaves in the way its argument names. "on-date-…" is right until it is to write one date.
// It relays the answers of reference-host.ts, since loading the reference at each restart would take seconds.
import { spawn } from 'node:child_process';
import { appendFileSync, writeSync } from 'node:fs';
import { connect } from 'node:net';
import process from 'node:process';
import { createInterface } from 'node:readline';

const [socket, mode, pidFile] = process.argv.slice(2);
const forever = () => new Promise(() => undefined);

if (pidFile) appendFileSync(pidFile, `${process.pid}\n${spawn('sleep', ['600'], { stdio: 'inherit' }).pid}\n`);

const MISDEEDS = {
  'on-date-crash': () => Promise.reject(new Error('the date is too early')),
  'on-date-hang': forever,
  'on-date-warning': () => (writeSync(1, 'PHP Warning:  Undefined index\n'), forever()),
  'on-date-half-line': () => (writeSync(1, '{"id":'), process.exit(0)),
};

const host = connect(socket);
const answers = createInterface({ input: host })[Symbol.asyncIterator]();
for await (const line of createInterface({ input: process.stdin })) {
  if (mode === 'flood') process.stderr.write('noise '.repeat(3000));
  if (/"op":"encode".*\{"\$date":\{"\$numberLong":"-1001"/.test(line)) await MISDEEDS[mode]?.();
  host.write(`${line}\n`);
  const { value } = await answers.next();
  await new Promise((resolve) =>
    process.stdout.write(mode === 'windows' ? `\ufeff${value}\r\n` : `${value}\n`, resolve),
  );
}
process.exit(0);
