import * as ElementType from '../../../reference/element-type.js';

// MongoDB's wire protocol, read no deeper than the top-level fields: what a driver sends may be corrupt.

export const MAX_MESSAGE_BYTES = 48_000_000;
export const HEADER_BYTES = 16;
const OP_REPLY = 1;
const OP_QUERY = 2004;
const OP_MSG = 2013;
const HAS_CHECKSUM = 1;
const WANTS_NO_ANSWER = 2;
const [ROOM_FOR_LENGTH, TERMINATOR] = [Buffer.alloc(4), Buffer.alloc(1)];

export interface Element {
  readonly key: string;
  readonly type: number;
  readonly payload: Buffer;
  /** With its type and its key. */
  readonly whole: Buffer;
}

export interface Message {
  readonly requestId: number;
  readonly isLegacy: boolean;
  readonly wantsAnswer: boolean;
  readonly command: Buffer;
  /** Document sequences, each of which stands for the command's array of that name. */
  readonly sequences: ReadonlyMap<string, readonly Buffer[]>;
}

/** Throws a RangeError for a malformed message. */
export function readMessage(bytes: Buffer): Message {
  const requestId = bytes.readInt32LE(4);
  const opCode = bytes.readInt32LE(12);
  const sequences = new Map<string, Buffer[]>();
  if (opCode === OP_QUERY) {
    return {
      requestId,
      isLegacy: true,
      wantsAnswer: true,
      command: framedAt(bytes, afterCString(bytes, 20) + 8),
      sequences,
    };
  }
  if (opCode !== OP_MSG) throw new RangeError(`There is no opcode ${opCode}`);
  const flags = bytes.readUInt32LE(HEADER_BYTES);
  const sections = bytes.subarray(20, flags & HAS_CHECKSUM ? -4 : undefined);
  const commands: Buffer[] = [];
  for (let at = 0; at < sections.length;) {
    const kind = sections.readUInt8(at);
    const section = framedAt(sections, at + 1);
    at += 1 + section.length;
    if (kind > 1) throw new RangeError(`There is no section of kind ${kind}`);
    if (kind === 0) commands.push(section);
    else
      sequences.set(
        section.toString('utf8', 4, afterCString(section, 4) - 1),
        documentsFrom(section, afterCString(section, 4)),
      );
  }
  const [command] = commands;
  if (!command || commands.length > 1) throw new RangeError('A message has exactly one command');
  return { requestId, isLegacy: false, wantsAnswer: !(flags & WANTS_NO_ANSWER), command, sequences };
}

export function writeReply({ requestId, isLegacy }: Message, document: Buffer): Buffer {
  const start = isLegacy ? 36 : 21;
  const bytes = Buffer.allocUnsafe(start + document.length).fill(0, 0, start);
  bytes.writeInt32LE(bytes.length, 0);
  bytes.writeInt32LE(requestId, 8);
  bytes.writeInt32LE(isLegacy ? OP_REPLY : OP_MSG, 12);
  if (isLegacy) bytes.writeInt32LE(1, 32);
  document.copy(bytes, start);
  return bytes;
}

/** The top-level fields of a document, as far as they can be told apart. */
export function elementsOf(document: Buffer): Element[] {
  return [...eachElement(document)];
}

export function* eachElement(document: Buffer): Generator<Element> {
  try {
    for (let at = 4; at < document.length - 1;) {
      const type = document.readUInt8(at);
      const start = afterCString(document, at + 1);
      const end = start + payloadLength(type, document, start);
      if (end < start || end >= document.length) break;
      yield {
        key: document.toString('utf8', at + 1, start - 1),
        type,
        payload: document.subarray(start, end),
        whole: document.subarray(at, end),
      };
      at = end;
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}

export function isWhole(elements: readonly Element[], document: Buffer): boolean {
  return elements.reduce((length, { whole }) => length + whole.length, 5) === document.length;
}

export function fieldOf(document: Buffer | undefined, key: string): Element | undefined {
  return document && elementsOf(document).find((element) => element.key === key);
}

export function textOfField(field: Element | undefined): string | undefined {
  return field?.type === ElementType.STRING ? field.payload.toString('utf8', 4, field.payload.length - 1) : undefined;
}

/** The documents of an array of the command, whichever way the driver sent it. */
export function documentsOf({ command, sequences }: Message, name: string): readonly Buffer[] {
  const field = sequences.has(name) ? undefined : fieldOf(command, name);
  return sequences.get(name) ?? (field ? elementsOf(field.payload).map(({ payload }) => payload) : []);
}

export function documentOf(elements: readonly Pick<Element, 'whole'>[]): Buffer {
  const bytes = Buffer.concat([ROOM_FOR_LENGTH, ...elements.map(({ whole }) => whole), TERMINATOR]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}

const FIXED_LENGTHS = new Map([
  ...[ElementType.UNDEFINED, ElementType.NULL, ElementType.MIN_KEY, ElementType.MAX_KEY].map(
    (type) => [type, 0] as const,
  ),
  ...[ElementType.DOUBLE, ElementType.DATE, ElementType.TIMESTAMP, ElementType.INT64].map((type) => [type, 8] as const),
  [ElementType.BOOLEAN, 1],
  [ElementType.INT32, 4],
  [ElementType.OBJECT_ID, 12],
  [ElementType.DECIMAL128, 16],
] as [number, number][]);

/** What a payload has beyond the count that opens it. */
const UNCOUNTED = new Map([
  ...[ElementType.DOCUMENT, ElementType.ARRAY, ElementType.CODE_WITH_SCOPE].map((type) => [type, 0] as const),
  ...[ElementType.STRING, ElementType.CODE, ElementType.SYMBOL].map((type) => [type, 4] as const),
  [ElementType.BINARY, 5],
  [ElementType.DB_POINTER, 16],
] as [number, number][]);

function payloadLength(type: number, bytes: Buffer, start: number): number {
  if (type === ElementType.REGEX) return afterCString(bytes, afterCString(bytes, start)) - start;
  const uncounted = UNCOUNTED.get(type);
  return uncounted === undefined ? (FIXED_LENGTHS.get(type) ?? -1) : uncounted + bytes.readUInt32LE(start);
}

function afterCString(bytes: Buffer, start: number): number {
  const end = bytes.indexOf(0, start);
  if (end < 0) throw new RangeError('A name has no terminator');
  return end + 1;
}

function framedAt(bytes: Buffer, start: number): Buffer {
  const length = bytes.readInt32LE(start);
  if (length < 5 || start + length > bytes.length) throw new RangeError(`${length} bytes do not fit in the message`);
  return bytes.subarray(start, start + length);
}

function documentsFrom(section: Buffer, start: number): Buffer[] {
  const documents: Buffer[] = [];
  for (let at = start; at < section.length; at += documents.at(-1)?.length ?? 0) documents.push(framedAt(section, at));
  return documents;
}
