// Serves the reference on the socket that its argument names, until its input ends.
import { createServer } from 'node:net';
import { referenceImplementation } from '../reference.js';
import { serve } from '../serve.js';

const ignore = () => undefined;

createServer((socket) => serve(referenceImplementation(), socket.on('error', ignore), socket).catch(ignore)).listen(
  process.argv[2],
  () => console.log('listening'),
);
process.stdin.on('end', () => process.exit()).resume();
