import { send } from '../../../properties/implementations/serve.js';
import { counted } from '../../../properties/show/counts.js';
import { printable } from '../../../properties/show/printable.js';
import { ClassTable, type ClassDeclaration } from '../../../vectors/class-table.js';
import type { Int64Mode } from '../../../vectors/exchange.js';
import { within } from '../../../vectors/files/json-file.js';
import { readStoredFile } from '../../../vectors/files/schema.js';
import { InputError } from '../../../vectors/input-error.js';
import type { VectorFile } from '../../../vectors/vector.js';
import { ByteWindow } from '../../dump/byte-window.js';
import { DocumentPrinter } from '../../dump/document-printer.js';
import type { DumpProblem } from '../../dump/findings.js';
import { piecesOf, sourcesAt } from '../../dump/sources.js';
import { Survey } from '../../dump/survey.js';
import { problemJson, problemLine, summaryJson, summaryText } from '../../dump/wording.js';
import { readTypeMap } from '../arguments.js';
import { EXIT, type Io } from '../io.js';
import { Progress } from '../progress.js';

const OUTPUT_BATCH = 64 * 1024;

export interface InspectFlags {
  readonly typeMap?: string;
  readonly persistable?: readonly string[];
  readonly unserializable?: readonly string[];
  readonly classes?: string;
  readonly int64: Int64Mode;
  readonly problems?: boolean;
  readonly json?: boolean;
  readonly full?: boolean;
}

export async function inspectCommand(files: readonly string[], flags: InspectFlags, io: Io): Promise<number> {
  const printer = new DocumentPrinter(classesOf(flags), readTypeMap(flags.typeMap ?? '{}'), flags.int64, flags.full);
  if (files.length === 0 && io.stdin.isTTY)
    throw new InputError('give a dump folder, an archive or a .bson file, or pipe one in');
  const sources = (files.length > 0 ? files : ['-']).flatMap((file) => sourcesAt(file, io.stdin));
  const survey = new Survey();
  const progress = io.stderr.isTTY ? new Progress(io.stderr, (documents) => counted(documents, 'document')) : undefined;
  const failures: string[] = [];
  let pending = '';
  let isUnread = false as boolean;
  const flush = async (): Promise<void> => {
    const text = pending;
    pending = '';
    if (text !== '' && io.stdout.isTTY) progress?.clear();
    if (text !== '') isUnread = !(await send(io.stdout, text));
  };
  const linesOf = (problems: readonly DumpProblem[], current = 0): string =>
    problems.map((problem) => (flags.json ? problemJson(problem) : problemLine(problem, current))).join('');
  let namesCollections =
    sources.length > 1 || sources.some(({ name, collection }) => collection && !files.includes(name));
  let lastCollection: string | undefined;
  try {
    for (const source of sources) {
      // Flushed before each wait for input too, so that a slow pipe is shown as it comes.
      const window = await ByteWindow.open(source.open(), source.name, flush);
      try {
        for await (const [collection, frame] of piecesOf(window, source)) {
          const own = 'isEnd' in frame ? survey.finish(collection, frame) : survey.examine(collection, frame);
          const number = survey.totals.documents;
          namesCollections ||= collection !== source.collection;
          if (flags.json || 'isEnd' in frame) pending += linesOf(own);
          else if (own.length > 0 || 'problem' in frame || !flags.problems) {
            if (namesCollections && collection !== lastCollection)
              pending += `// collection ${printable((lastCollection = collection))}\n`;
            pending += printer.print(frame, number, linesOf(own, number));
          }
          progress?.update(number);
          if (pending.length > OUTPUT_BATCH) await flush();
          if (isUnread) return EXIT.pass;
        }
      } finally {
        await window.close();
      }
      if (window.failure) failures.push(window.failure);
    }
    if (flags.json) pending += summaryJson(survey);
  } finally {
    await flush();
    progress?.stop();
  }
  failures.push(...survey.losses);
  for (const failure of failures) io.stderr.write(`error: ${printable(failure)}\n`);
  if (!flags.json) io.stderr.write(summaryText(survey, namesCollections));
  return survey.totals.corrupt > 0 || failures.length > 0 ? EXIT.fail : EXIT.pass;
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
