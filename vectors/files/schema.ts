import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Ajv, ErrorObject } from 'ajv';
import { InputError, suggestion } from '../input-error.js';
import { isJsonObject } from '../notation/json-fields.js';
import { packagePath, readPackageJson } from '../package-files.js';
import { readJsonFile, within } from './json-file.js';

/** The newest format number of each kind of file. */
export const FORMATS = { vectors: 1, baseline: 5, report: 2, 'classes-baseline': 1, samples: 1 } as const;

export type FileKind = keyof typeof FORMATS;

/** By their schemas, the files that are easily given to the wrong command. */
const OTHER_FILES = new Map([
  ['classes', 'a report of the classes command'],
  ['classes-baseline', 'a baseline of the classes command'],
  ['samples', 'a file of samples'],
  ['baseline', 'a baseline of the check command'],
]);

const KEEP_EITHER =
  'Keep either side, as "git checkout --ours FILE" does, and run again with --update-baseline. Then copy in any reason that only the other side has';

const AFTER_CONFLICT: Partial<Record<FileKind, string>> = {
  baseline: KEEP_EITHER,
  'classes-baseline': KEEP_EITHER,
  samples:
    'Both sides may have been deployed, so keep both: "git show :3:FILE > FILE.theirs.json", and then "git checkout --ours FILE"',
};

let loaded: Ajv | undefined;

/** Loaded on first use: a run that reads no user file needn't pay for it. */
function validator(): Ajv {
  if (loaded) return loaded;
  const ajv = createRequire(import.meta.url)('ajv') as { Ajv: typeof Ajv };
  const schemas = readdirSync(packagePath('vectors', 'schemas')).map(
    (name) => readPackageJson('vectors', 'schemas', name) as object,
  );
  return (loaded = new ajv.Ajv({ schemas, verbose: true, strictTypes: false, strictTuples: false }));
}

/** The first way in which `json` departs from the schema of that name. */
export function schemaViolation(schemaName: string, json: unknown): string | undefined {
  const ajv = validator();
  if (ajv.validate(`${schemaName}.schema.json`, json)) return undefined;
  const [error] = ajv.errors as [ErrorObject];
  return `at ${error.instancePath || 'the top level'}: ${describeViolation(error)}`;
}

function describeViolation({ keyword, params, message = '', parentSchema }: ErrorObject): string {
  if (keyword === 'const') return `must be ${JSON.stringify(params.allowedValue)}`;
  if (keyword === 'enum') return `must be one of ${(params.allowedValues as unknown[]).join(', ')}`;
  if (keyword !== 'additionalProperties') return message;
  const field = String(params.additionalProperty);
  return `unknown field ${JSON.stringify(field)}. ${suggestion(field, Object.keys(parentSchema?.properties as object))}`;
}

/** Reads a file that a user stored, and checks its format number and its shape. */
export function readStoredFile(path: string, kind: FileKind): unknown {
  const json = readJsonFile(path, AFTER_CONFLICT[kind]);
  return within(path, () => {
    const violation = schemaViolation(kind, json);
    const meant = violation && [...OTHER_FILES].find(([name]) => name !== kind && !schemaViolation(name, json));
    if (meant) throw new InputError(`this is ${meant[1]}, and no ${kind} file`);
    const format = isJsonObject(json) ? json.format : undefined;
    if (typeof format === 'number' && format > FORMATS[kind]) {
      throw new InputError(
        `it has format ${format}, and this release reads up to format ${FORMATS[kind]}; upgrade php-bson-conformance`,
      );
    }
    if (violation) throw new InputError(`not a valid ${kind} file: ${violation}`);
    return json;
  });
}
