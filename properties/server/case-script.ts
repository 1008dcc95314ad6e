import * as ElementType from '../../reference/element-type.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { stdClass } from '../../vectors/value.js';
import type { Outcome, Request } from '../../vectors/exchange.js';
import { setDeadline } from '../implementations/deadline.js';
import { DRIVER_FIELDS } from '../marks/call-marks.js';
import { cursorReply, WRITTEN, type Script } from './server.js';
import {
  documentOf,
  documentsOf,
  elementsOf,
  fieldOf,
  isWhole,
  textOfField,
  type Element,
  type Message,
} from './wire.js';

/** An adapter may read this from the database `int64`, to learn its cursor's mode and that it can connect. */
const ONE_INT64 = cursorReply('int64.cases', [writeBson(stdClass([['a', { kind: 'int64', value: 1n }]]))], true, 0);

interface Exchange {
  readonly request: Request;
  unread: readonly Buffer[];
  written?: Outcome;
  onWritten?: () => void;
}

/** What the server does for the cases in flight. Each has a database of its own, whose name tells them apart. */
export class CaseScript {
  readonly #exchanges = new Map<string, Exchange>();
  #count = 0;

  /** Returns the name of the database that the adapter is to use. */
  open(request: Request): string {
    const database = `case${this.#count++}`;
    this.#exchanges.set(database, {
      request,
      unread: request.op === 'decode' ? [...(request.steps?.before ?? []), request.bson] : [],
    });
    return database;
  }

  /** What the driver wrote, as soon as it has come. */
  async written(database: string, patienceMs: number): Promise<Outcome | undefined> {
    const exchange = this.#exchanges.get(database);
    if (exchange && !exchange.written) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setDeadline((exchange.onWritten = resolve), patienceMs)));
      clearTimeout(timer);
    }
    return exchange?.written;
  }

  /** Returns what the driver wrote, if anything. */
  close(database: string): Outcome | undefined {
    const { written } = this.#exchanges.get(database) ?? {};
    this.#exchanges.delete(database);
    return written;
  }

  readonly answer: Script = (message) => {
    const fields = elementsOf(message.command);
    // A corrupt field hides those after it.
    const database =
      textOfField(fields.findLast(({ key }) => key === '$db')) ??
      /\$db\0....(case\d+)\0/s.exec(message.command.toString('latin1'))?.[1] ??
      '';
    if (database === 'int64' && fields[0]?.key === 'find') return ONE_INT64;
    const exchange = this.#exchanges.get(database);
    if (!exchange) return undefined;
    const { request, unread } = exchange;
    const name = fields[0]?.key;
    if (request.op === 'encode') {
      exchange.written ??= writtenIn(message, fields, request, database);
      if (exchange.written) exchange.onWritten?.();
      return request.via === 'query' ? cursorReply(`${database}.cases`, [], true, 0) : WRITTEN;
    }
    if (name === 'killCursors') return undefined;
    const count = request.steps?.batched ? 1 : unread.length;
    exchange.unread = unread.slice(count);
    return cursorReply(
      `${database}.cases`,
      unread.slice(0, count),
      name !== 'getMore',
      exchange.unread.length > 0 ? 1 : 0,
    );
  };
}

function writtenIn(
  message: Message,
  fields: readonly Element[],
  { via }: Request,
  database: string,
): Outcome | undefined {
  const written = (bson: Buffer | undefined): Outcome | undefined => bson && { kind: 'bson', bson };
  if (via === 'insert') return written(documentsOf(message, 'documents')[0]);
  if (via === 'query') return written(fields.find(({ key }) => key === 'filter')?.payload ?? documentOf([]));
  if (via === 'command') {
    return written(
      isWhole(fields, message.command)
        ? documentOf(fields.filter(({ key }) => !DRIVER_FIELDS.test(key)))
        : withoutDatabase(message.command, database),
    );
  }
  const part = fieldOf(documentsOf(message, 'updates')[0], via === 'update' ? 'u' : 'q');
  return part && { kind: 'bson', bson: part.payload, isPipeline: part.type === ElementType.ARRAY };
}

function withoutDatabase(command: Buffer, database: string): Buffer {
  const start = command.lastIndexOf('\x02$db\0');
  const bytes = Buffer.concat([command.subarray(0, start), command.subarray(start + 10 + database.length)]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}
