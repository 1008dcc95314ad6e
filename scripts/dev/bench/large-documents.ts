import * as ElementType from '../../../reference/element-type.js';
import { fixed, target, timeCli, type Table } from './measure.js';

/** A little under MongoDB's limit, which leaves room for the frames around a payload. */
const BYTES = 16 * 1024 * 1024 - 64;
const MAX_MEGABYTES = 500;

function framed(...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), ...parts, Buffer.alloc(1)]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}

const element = (type: number, key: string, payload: Buffer = Buffer.alloc(0)): Buffer =>
  Buffer.concat([Buffer.of(type), Buffer.from(`${key}\0`), payload]);

/** As many elements as fit. */
function filled(elementAt: (index: number) => string, room = BYTES): Buffer {
  const bytes = Buffer.alloc(room);
  let length = 0;
  for (let index = 0, next = elementAt(0); length + next.length <= room; next = elementAt(++index))
    length += bytes.write(next, length, 'latin1');
  return framed(bytes.subarray(0, length));
}

function nested(levels: number): Buffer {
  const bytes = Buffer.alloc(8 * levels + 5);
  for (let level = 0; level <= levels; level++) {
    bytes.writeInt32LE(bytes.length - 8 * level, 7 * level);
    if (level < levels) bytes.write('\x03a', 7 * level + 4, 'latin1');
  }
  return bytes;
}

function counted(content: Buffer, ...between: number[]): Buffer {
  const length = Buffer.alloc(4);
  length.writeInt32LE(content.length);
  return Buffer.concat([length, Buffer.of(...between), content]);
}

const DOCUMENTS: Record<string, () => Buffer> = {
  'nested 2,000,000 deep': () => nested(2_000_000),
  'a list of ints': () =>
    framed(
      element(
        ElementType.ARRAY,
        'a',
        filled((index) => `\x10${index}\0\x01\0\0\0`),
      ),
    ),
  'a list of empty documents': () =>
    framed(
      element(
        ElementType.ARRAY,
        'a',
        filled((index) => `\x03${index}\0\x05\0\0\0\0`),
      ),
    ),
  'nulls under distinct keys': () => filled((index) => `\x0a${index.toString(36)}\0`),
  'a problem in each field': () => filled(() => '\x06\0'),
  'a problem in each field, under a key of 8 MB': () =>
    framed(
      element(
        ElementType.DOCUMENT,
        'k'.repeat(BYTES / 2),
        filled(() => '\x06a\0', BYTES / 2),
      ),
    ),
  'an _id of 8 MB, and problems': () =>
    framed(
      element(ElementType.BINARY, '_id', counted(Buffer.alloc(BYTES / 2), 0)),
      filled(() => '\x06a\0', BYTES / 2).subarray(4, -1),
    ),
  'a string of control characters': () =>
    framed(element(ElementType.STRING, 'a', counted(Buffer.alloc(BYTES, 1).fill(0, BYTES - 1)))),
  'a __pclass of 16 MB': () =>
    framed(element(ElementType.BINARY, '__pclass', counted(Buffer.alloc(BYTES, 0xff), 0x80))),
  'a corrupt value in each field': () => filled(() => '\x08a\0\x02'),
};

/** The memory that `inspect` takes on one document of 16 MiB, for each way to fill one. */
export async function largeDocuments(): Promise<Table> {
  const rows = [];
  for (const [name, make] of Object.entries(DOCUMENTS)) {
    const { seconds, megabytes } = await timeCli(['inspect'], { input: [make()] });
    rows.push([name, fixed(seconds), fixed(megabytes, 0), target(megabytes < MAX_MEGABYTES)]);
  }
  return { header: ['`inspect` of one document of 16 MiB', 's', 'MB', `under ${MAX_MEGABYTES} MB`], rows };
}
