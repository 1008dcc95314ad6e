import { basename } from 'node:path';
import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { jsonFilesAt, readJsonFile, within } from '../../vectors/files/json-file.js';
import { InputError } from '../../vectors/input-error.js';
import { asArray, asHex, asObject, type JsonObject } from '../../vectors/notation/json-fields.js';
import type { Damaged, ObjectValue } from '../../vectors/value.js';

/** The official BSON corpus, from the `mongodb/specifications` repository. */
export interface Corpus {
  readonly valid: readonly ValidCase[];
  readonly decodeErrors: readonly DecodeErrorCase[];
}

export interface ValidCase {
  readonly name: string;
  readonly canonical: ObjectValue;
  /** Other bytes for the same value, which must be read and then written as the canonical ones. */
  readonly degenerate?: ObjectValue;
  /** The value can't hold all of the bytes, such as the payload of a NaN. */
  readonly isLossy: boolean;
}

export interface DecodeErrorCase {
  readonly name: string;
  readonly document: Damaged;
  readonly isDeprecated: boolean;
}

export function loadCorpus(folder: string): Corpus {
  const valid: ValidCase[] = [];
  const decodeErrors: DecodeErrorCase[] = [];
  for (const path of jsonFilesAt(folder)) {
    const json = readJsonFile(path);
    within(path, () => {
      const file = asObject(json);
      const each = (section: string, read: (fields: JsonObject, name: string) => void): void => {
        asArray(file[section] ?? []).forEach((test, index) => {
          within(`at /${section}/${index}`, () =>
            read(asObject(test), `${basename(path)}: ${String(asObject(test).description)}`),
          );
        });
      };
      each('valid', ({ canonical_bson, degenerate_bson, lossy }, name) => {
        const degenerate = degenerate_bson === undefined ? undefined : validDocument(degenerate_bson);
        valid.push({ name, canonical: validDocument(canonical_bson), degenerate, isLossy: lossy === true });
      });
      each('decodeErrors', ({ bson }, name) => {
        const document = treeOf(bson);
        if (document.kind !== 'damaged') throw new InputError('this decode error is valid BSON');
        decodeErrors.push({ name, document, isDeprecated: file.deprecated === true });
      });
    });
  }
  if (valid.length + decodeErrors.length === 0) {
    throw new InputError(
      `${folder}: no corpus test here; give the folder source/bson-corpus/tests of mongodb/specifications`,
    );
  }
  return { valid, decodeErrors };
}

function treeOf(hex: unknown): ObjectValue | Damaged {
  return readBsonOrDamage(Buffer.from(asHex(hex), 'hex'));
}

function validDocument(hex: unknown): ObjectValue {
  const document = treeOf(hex);
  if (document.kind === 'damaged') throw new InputError('this valid case is not valid BSON');
  return document;
}
