// npm run bench -- [--php BINARY] [--documents DIR] [--first-release DIR] [throughput] [codec] [scaling]
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { packagePath } from '../../vectors/package-files.js';
import { markdownTable } from '../cli/formats/markdown.js';
import { codecSpeed } from './codec.js';
import { cliOf, type Table } from './measure.js';
import { scaling } from './scaling.js';
import { throughput } from './throughput.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    php: { type: 'string', default: 'php' },
    documents: { type: 'string', default: packagePath('..', 'shared', 'data', 'driverbench') },
    'first-release': { type: 'string' },
  },
});

const firstRelease = values['first-release'];
// Node exits with 1 if it can't find the program, which would pass for a failed check.
if (firstRelease && !existsSync(cliOf(firstRelease))) {
  console.error(`error: ${firstRelease} holds no built package. Run "npm ci" there.`);
  process.exit(2);
}

function show({ header, rows }: Table): void {
  console.log(`\n${markdownTable(header, rows)}`);
  if (rows.some((row) => row.includes('MISSED'))) process.exitCode = 1;
}

const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`);
if (isWanted('throughput')) show(await throughput(values.php, firstRelease));
if (isWanted('codec') && existsSync(values.documents)) show(codecSpeed(values.documents, values.php));
else if (isWanted('codec'))
  console.log('\nSkipped the codec: give the driver benchmark documents with --documents DIR.');
if (isWanted('scaling')) show(await scaling(values.php));
