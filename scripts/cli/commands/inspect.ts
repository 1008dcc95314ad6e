import { createReadStream } from 'node:fs';
import { send } from '../../../properties/implementations/serve.js';
import { counted } from '../../../properties/report/wording.js';
import { ClassTable, type ClassDeclaration } from '../../../vectors/class-table.js';
import type { Int64Mode } from '../../../vectors/exchange.js';
import { readJsonFile, within } from '../../../vectors/files/json-file.js';
import { readStoredFile } from '../../../vectors/files/schema.js';
import { InputError, messageOf } from '../../../vectors/input-error.js';
import type { VectorFile } from '../../../vectors/vector.js';
import { ByteWindow } from '../inspect/byte-window.js';
import { DocumentPrinter } from '../inspect/document-printer.js';
import { framesOf } from '../inspect/frames.js';
import { EXIT, type Io } from '../io.js';

const OUTPUT_BATCH = 64 * 1024;

export interface InspectFlags {
  readonly typeMap?: string;
  readonly persistable?: readonly string[];
  readonly unserializable?: readonly string[];
  readonly classes?: string;
  readonly int64: Int64Mode;
  readonly problems?: boolean;
}

export async function inspectCommand(file: string | undefined, flags: InspectFlags, io: Io): Promise<number> {
  const printer = new DocumentPrinter(classesOf(flags), typeMapOf(flags), flags.int64);
  if (file === undefined && io.stdin.isTTY) throw new InputError('give a .bson file, or pipe one in');
  const isStdin = file === undefined || file === '-';
  const totals = { documents: 0, corrupt: 0, repeating: 0 };
  let pending = '';
  let isUnread = false as boolean;
  const flush = async (): Promise<void> => {
    const text = pending;
    pending = '';
    if (text !== '') isUnread = !(await send(io.stdout, text));
  };
  // Flushed before each wait for input too, so that a slow pipe is shown as it comes.
  const window = await ByteWindow.open(
    isStdin ? io.stdin : createReadStream(file),
    isStdin ? 'standard input' : file,
    flush,
  );
  for await (const frame of framesOf(window)) {
    const { text, problem } = printer.print(frame, ++totals.documents);
    if (problem) totals[problem]++;
    if (problem || !flags.problems) pending += text;
    if (pending.length > OUTPUT_BATCH) await flush();
    if (isUnread) return window.close().then(() => EXIT.pass);
  }
  await flush();
  if (window.failure) io.stderr.write(`error: ${window.failure}\n`);
  io.stderr.write(
    `${counted(totals.documents, 'document')}: ${totals.corrupt} corrupt, ${totals.repeating} with duplicate keys\n`,
  );
  return totals.corrupt > 0 || window.failure ? EXIT.fail : EXIT.pass;
}

function classesOf({ classes, persistable = [], unserializable = [] }: InspectFlags): ClassTable {
  const fromFile = classes === undefined ? [] : ((readStoredFile(classes, 'vectors') as VectorFile).classes ?? []);
  const named = (names: readonly string[], implemented: 'Persistable' | 'Unserializable'): ClassDeclaration[] =>
    names.map((name) => ({ name: name.replace(/^\\/, ''), implements: [implemented] }));
  return within(classes ?? '', () => new ClassTable(fromFile)).with([
    ...named(persistable, 'Persistable'),
    ...named(unserializable, 'Unserializable'),
  ]);
}

function typeMapOf({ typeMap = '{}' }: InspectFlags): unknown {
  if (!/^\s*[{[]/.test(typeMap)) return readJsonFile(typeMap);
  try {
    return JSON.parse(typeMap);
  } catch (error) {
    throw new InputError(`--type-map is not valid JSON: ${messageOf(error)}`);
  }
}
