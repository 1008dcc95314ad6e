// npm run bench -- [--php BINARY] [--documents DIR] [--earlier-release DIR] [waiting] [codec] [bridge] [scaling] [inspect] [classes] [dump]
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { packagePath } from '../../../vectors/package-files.js';
import { markdownTable } from '../../cli/formats/markdown.js';
import { bridgeSpeed } from './bridge.js';
import { classesSpeed } from './classes.js';
import { codecSpeed } from './codec.js';
import { dumpSpeed } from './dump.js';
import { largeDocuments } from './large-documents.js';
import { cliOf, target, type Table } from './measure.js';
import { scaling } from './scaling.js';
import { waiting } from './waiting.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    php: { type: 'string', default: 'php' },
    documents: { type: 'string', default: packagePath('..', 'shared', 'data', 'driverbench') },
    'earlier-release': { type: 'string' },
  },
});

const earlier = values['earlier-release'];
// Node exits with 1 if it can't find the program, which would pass for a failed check.
if (earlier && !existsSync(cliOf(earlier))) {
  console.error(`error: ${earlier} holds no built package. Run "npm ci" there.`);
  process.exit(2);
}

function show({ header, rows }: Table): void {
  console.log(`\n${markdownTable(header, rows)}`);
  if (rows.flat().some((cell) => cell.endsWith(target(false)))) process.exitCode = 1;
}

const isWanted = (name: string): boolean => positionals.length === 0 || positionals.includes(name);

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`);
if (isWanted('waiting')) show(await waiting(values.php, earlier));
if (isWanted('codec') && existsSync(values.documents)) show(codecSpeed(values.documents, values.php));
else if (isWanted('codec'))
  console.log('\nSkipped the codec: give the driver benchmark documents with --documents DIR.');
if (isWanted('bridge')) show(bridgeSpeed());
if (isWanted('classes')) show(await classesSpeed(values.php, earlier));
if (isWanted('dump')) show(await dumpSpeed(values.php));
if (isWanted('inspect')) show(await largeDocuments());
if (isWanted('scaling')) show(await scaling(values.php));
