import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { BsonFlaw, tryReadBson } from '../../../vectors/bson/read-bson.js';
import { FORMATS, readStoredFile } from '../../../vectors/files/schema.js';
import { onFile, writeTextFile } from '../../../vectors/files/text-file.js';
import { InputError } from '../../../vectors/input-error.js';
import { writeNotation, type Json } from '../../../vectors/notation/write-notation.js';
import { pclassName } from '../../../vectors/pclass.js';
import { valuesOf, type Value } from '../../../vectors/value.js';
import type { Bson } from '../earlier/stored-laws.js';
import { jsonLine } from '../json-line.js';

export interface SampleFile {
  readonly path: string;
  /** The class or the codec that wrote them. */
  readonly className: string;
  readonly samples: readonly Bson[];
}

interface StoredFile {
  readonly class: string;
  readonly samples: readonly { readonly document: Json; readonly bson: string }[];
}

/** Every .json file under the folder. */
export function loadSamples(folder: string): SampleFile[] {
  const names = onFile('read', folder, () => readdirSync(folder, { recursive: true, encoding: 'utf8' }));
  return names
    .filter((name) => /\.json$/i.test(name))
    .sort()
    .map((name) => loadFile(join(folder, name)));
}

function loadFile(path: string): SampleFile {
  const stored = readStoredFile(path, 'samples') as StoredFile;
  const samples = stored.samples.map(({ document, bson }, index) => {
    const bytes = Buffer.from(bson, 'base64');
    const tree = tryReadBson(bytes);
    if (!(tree instanceof BsonFlaw) && isDeepStrictEqual(viewOf(tree), document)) return { bytes, tree };
    const why =
      tree instanceof BsonFlaw
        ? `its "bson" is not valid, as ${tree.message}`
        : 'its "document" is not what its "bson" holds';
    throw new InputError(`${path}: sample ${index + 1} is damaged or was edited: ${why}. Restore the file from git`);
  });
  return { path, className: stored.class, samples };
}

/** A file for a class that has none yet. */
export function newFileOf(className: string, folder: string): SampleFile {
  const path = join(folder, `${className.replaceAll('\\', '.')}.json`);
  if (existsSync(path)) throw new InputError(`${path} has the samples of another class than ${className}; rename it`);
  return { path, className, samples: [] };
}

/** Each field of a sample is a line. The file is replaced in one step, so a crash leaves the old one. */
export function saveSamples({ path, className, samples }: SampleFile): void {
  const texts = samples.map(({ bytes, tree }) => {
    const fields = Object.entries(viewOf(tree) as object).map(
      ([key, json]) => `\n        ${jsonLine(key)}: ${jsonLine(json)}`,
    );
    return `\n    {\n      "document": {${fields.join()}\n      },\n      "bson": "${bytes.toString('base64')}"\n    }`;
  });
  const head = `  "format": ${FORMATS.samples},\n  "class": ${jsonLine(className)},`;
  writeTextFile(path, `{\n${head}\n  "samples": [${texts.join()}\n  ]\n}\n`);
}

/** A document for people to read. It is a part of the format, since a file is checked against it. */
function viewOf(value: Value): Json {
  if (value.kind === 'array') return valuesOf(value).map(viewOf);
  if (value.kind === 'object')
    return Object.fromEntries(value.entries.map((entry) => [entry[0], pclassName(entry) ?? viewOf(entry[1])]));
  const iso = value.kind === 'date' && (new Date(Number(value.value)).toJSON() as string | null);
  return iso ? { $date: iso } : writeNotation(value);
}
