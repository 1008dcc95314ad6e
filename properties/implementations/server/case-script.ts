import * as ElementType from '../../../reference/element-type.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { BULK_COMMAND_REPLY } from '../../../vectors/call-table.js';
import { replyOf, sendingOf, takes, takesWrapped } from '../../../vectors/calls.js';
import type { DecodeRequest, EncodeRequest, Outcome, Request } from '../../../vectors/exchange.js';
import { stdClass } from '../../../vectors/value.js';
import { DRIVER_FIELDS } from '../../cases/marks/write-marks.js';
import { setDeadline } from '../deadline.js';
import { cursorReply, replyWith, WRITTEN, type Script } from './server.js';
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

export const BULK_COMMAND_DONE = replyWith(BULK_COMMAND_REPLY);

interface Exchange {
  readonly request: Request;
  /** Those that its cursor has yet to get. */
  batches: (readonly Buffer[])[];
  written?: Outcome;
  onWritten?: () => void;
}

/** What the server does for the cases in flight. Each has a database of its own, whose name tells them apart. */
export class CaseScript {
  readonly #exchanges = new Map<string, Exchange>();
  #count = 0;

  /** Returns the name of the database that the adapter is to use. */
  open(request: Request, database = `case${this.#count++}`): string {
    this.#exchanges.set(database, { request, batches: [] });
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
    const database = databaseOf(message, fields);
    if (database === 'int64' && fields[0]?.key === 'find') return ONE_INT64;
    const exchange = this.#exchanges.get(database);
    if (!exchange) return undefined;
    const { request } = exchange;
    const name = fields[0]?.key;
    if (request.op === 'encode') {
      exchange.written ??= writtenIn(message, fields, request, database);
      if (exchange.written) exchange.onWritten?.();
      if (sendingOf(request.via)?.sentBy === 'BulkWriteCommand') return BULK_COMMAND_DONE;
      return name === 'find' && !takes(request.via, 'command')
        ? cursorReply(`${database}.cases`, [], true, 0)
        : WRITTEN;
    }
    if (name === 'killCursors') return undefined;
    const shape = replyOf(request.via)?.reply;
    if (shape) return replyWith(shape, request.bson);
    if (name !== 'getMore') exchange.batches = batchesOf(request);
    const batch = exchange.batches.shift() ?? [];
    return cursorReply(`${database}.cases`, batch, name !== 'getMore', exchange.batches.length > 0 ? 1 : 0);
  };
}

function databaseOf(message: Message, fields: readonly Element[]): string {
  const database = textOfField(fields.findLast(({ key }) => key === '$db'));
  if (database !== undefined && database !== 'admin') return database;
  // A BulkWriteCommand goes to admin, and names the collections that it is for.
  const namespace = textOfField(fieldOf(documentsOf(message, 'nsInfo')[0], 'ns'));
  // A corrupt field hides those after it.
  return (
    namespace?.split('.')[0] ?? /(?:\$db|ns)\0....(case\d+)[\0.]/s.exec(message.command.toString('latin1'))?.[1] ?? ''
  );
}

export function batchesOf({ bson, steps }: Pick<DecodeRequest, 'bson' | 'steps'>): Buffer[][] {
  const documents = [...(steps?.before ?? []), bson];
  const size = steps?.batchSize ?? (steps?.batched ? 1 : documents.length);
  const batches = documents.flatMap((_, index) => (index % size === 0 ? [documents.slice(index, index + size)] : []));
  return steps?.emptyBatches ? batches.flatMap((batch) => [[], batch]) : batches;
}

function writtenIn(
  message: Message,
  fields: readonly Element[],
  { via, value }: EncodeRequest,
  database: string,
): Outcome | undefined {
  const written = (bson: Buffer | undefined): Outcome | undefined => bson && { kind: 'bson', bson };
  if (takes(via, 'command')) {
    return written(
      isWhole(fields, message.command)
        ? documentOf(fields.filter(({ key }) => !DRIVER_FIELDS.has(key)))
        : withoutDatabase(message.command, database),
    );
  }
  // A path is a field of the command, its array's first document, or a field of that.
  const [name = '', index, inner] = sendingOf(via)?.path.split('.') ?? [];
  const [statement] = index ? documentsOf(message, name) : [];
  if (index && (!statement || !inner)) return written(statement);
  const part = inner ? fieldOf(statement, inner) : fields.find(({ key }) => key === name);
  // A driver may leave out an empty filter or option.
  if (!part) return { kind: 'bson', bson: documentOf([]), isAbsent: true };
  if (!takesWrapped(via)) return { kind: 'bson', bson: part.payload, isPipeline: part.type === ElementType.ARRAY };
  const key = (value.kind === 'array' && value.entries[0]?.[0]) || '';
  return written(
    documentOf([{ ...part, whole: Buffer.concat([Buffer.of(part.type), Buffer.from(`${key}\0`), part.payload]) }]),
  );
}

function withoutDatabase(command: Buffer, database: string): Buffer {
  const start = command.lastIndexOf('\x02$db\0');
  const bytes = Buffer.concat([command.subarray(0, start), command.subarray(start + 10 + database.length)]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}
