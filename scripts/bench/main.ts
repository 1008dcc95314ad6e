// npm run bench -- [--php BINARY] [--documents DIR] [throughput] [codec] [scaling]
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { packagePath } from '../../vectors/package-files.js';
import { markdownTable } from '../cli/formats/markdown.js';
import { codecSpeed } from './codec.js';
import type { Table } from './measure.js';
import { scaling } from './scaling.js';
import { throughput } from './throughput.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    php: { type: 'string', default: 'php' },
    documents: { type: 'string', default: packagePath('..', 'shared', 'data', 'driverbench') },
  },
});

function show({ header, rows }: Table): void {
  console.log(`\n${markdownTable(header, rows)}`);
  if (rows.some((row) => row.includes('MISSED'))) process.exitCode = 1;
}

const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`);
if (isWanted('throughput')) show(await throughput(values.php));
if (isWanted('codec') && existsSync(values.documents)) show(codecSpeed(values.documents, values.php));
else if (isWanted('codec'))
  console.log('\nSkipped the codec: give the driver benchmark documents with --documents DIR.');
if (isWanted('scaling')) show(await scaling(values.php));
