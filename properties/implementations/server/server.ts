import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import type { ReplyShape } from '../../../vectors/call-row.js';
import { array, bool, int, list, stdClass, string, type Entry, type Value } from '../../../vectors/value.js';
import { elementsOf, HEADER_BYTES, MAX_MESSAGE_BYTES, readMessage, writeReply, type Message } from './wire.js';

/** Gives the reply to a message, or undefined for the usual one. */
export type Script = (message: Message) => Buffer | undefined;

export interface Server {
  readonly uri: string;
  close(): void;
}

export function reply(...fields: Entry[]): Buffer {
  return writeBson(stdClass([...fields, ['ok', { kind: 'float', value: 1 }]]));
}

export function cursorReply(namespace: string, documents: readonly Buffer[], isFirst: boolean, id: number): Buffer {
  const batch = list(documents.map((bytes): Value => ({ kind: 'document', hex: bytes.toString('hex') })));
  return reply([
    'cursor',
    stdClass([
      ['id', { kind: 'int64', value: BigInt(id) }],
      ['ns', string(namespace)],
      [isFirst ? 'firstBatch' : 'nextBatch', batch],
    ]),
  ]);
}

/** The reply of this shape, with the document in its place. */
export function replyWith(shape: ReplyShape, document?: Buffer): Buffer {
  const valueOf = (part: ReplyShape): Value => {
    if (part === '{bson}' && document) return { kind: 'document', hex: document.toString('hex') };
    if (typeof part === 'string') return string(part);
    if (typeof part !== 'object') return typeof part === 'number' ? int(part) : { kind: 'int64', value: part };
    const entries = Object.entries(part).map(([key, child]): Entry => [key, valueOf(child)]);
    return Array.isArray(part) ? array(entries) : stdClass(entries);
  };
  return writeBson(valueOf(shape));
}

export const WRITTEN = reply(['n', int(1)], ['nModified', int(1)]);

const HELLO = reply(
  ['ismaster', bool(true)],
  ['isWritablePrimary', bool(true)],
  ['minWireVersion', int(0)],
  ['maxWireVersion', int(25)],
  ['maxBsonObjectSize', int(16 * 1024 * 1024)],
  ['maxMessageSizeBytes', int(MAX_MESSAGE_BYTES)],
  ['maxWriteBatchSize', int(100_000)],
);

/** Speaks MongoDB's wire protocol on a free port of 127.0.0.1. It stores nothing, and keeps no process alive. */
export async function startServer(script: Script): Promise<Server> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.unref());
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    serve(socket, script);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    uri: `mongodb://127.0.0.1:${(server.address() as AddressInfo).port}/?directConnection=true`,
    close(): void {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** A malformed or oversized message ends its connection, and nothing else. */
function serve(socket: Socket, script: Script): void {
  let chunks: Buffer[] = [];
  let buffered = 0;
  let needed = HEADER_BYTES;
  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    buffered += chunk.length;
    try {
      while (buffered >= needed) {
        const bytes = chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
        chunks = [bytes];
        needed = bytes.readInt32LE(0);
        if (needed < HEADER_BYTES || needed > MAX_MESSAGE_BYTES) throw new RangeError(`A message of ${needed} bytes`);
        if (buffered < needed) return;
        const message = readMessage(bytes.subarray(0, needed));
        buffered -= needed;
        chunks = buffered > 0 ? [bytes.subarray(needed)] : [];
        needed = HEADER_BYTES;
        const answer = script(message) ?? usualReply(message);
        if (message.wantsAnswer) socket.write(writeReply(message, answer));
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      socket.destroy();
    }
  });
}

function usualReply({ command, isLegacy }: Message): Buffer {
  return isLegacy || /^(hello|ismaster)$/i.test(elementsOf(command)[0]?.key ?? '') ? HELLO : WRITTEN;
}
