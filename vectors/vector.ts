import { BUILT_IN_CLASSES, enumBacking, type ClassDeclaration, type ClassTable } from './class-table.js';
import { readOutcome, readRequest, type Int64Mode, type Outcome, type Request } from './exchange.js';
import { jsonFilesAt, readJsonFile, within } from './files/json-file.js';
import { readStoredFile } from './files/schema.js';
import { InputError } from './input-error.js';
import type { JsonObject } from './notation/json-fields.js';
import { packagePath } from './package-files.js';
import { ruleById, USER_RULE } from './rules.js';
import { childrenOf, isContainer, type Value } from './value.js';

/** One request and the outcomes that are right for it. */
export interface Vector {
  readonly id: string;
  readonly rule: string;
  readonly source: string;
  readonly request: Request;
  /** The reference's outcome, then any other that is accepted. */
  readonly expected: readonly [Outcome, ...Outcome[]];
  /** Set when the vector holds in this mode only. */
  readonly int64?: Int64Mode;
  /** The extension reads stray memory here, so a baseline does not record how the vector fails. */
  readonly varies?: boolean;
  /** It is about its position, so it is not tried in others. */
  readonly unmoved?: boolean;
}

export interface VectorSet {
  readonly vectors: readonly Vector[];
  readonly classes: ClassTable;
}

export interface VectorJson extends JsonObject, Pick<Vector, 'int64' | 'varies' | 'unmoved'> {
  readonly id: string;
  readonly rule?: string;
  readonly source?: string;
  readonly expect: JsonObject;
  readonly alsoAccepted?: readonly JsonObject[];
}

export interface VectorFile {
  readonly format: number;
  readonly classes?: readonly ClassDeclaration[];
  readonly vectors?: readonly VectorJson[];
}

export const GOLDEN_FOLDER = packagePath('vectors', 'golden');

let golden: readonly Vector[] | undefined;

export function goldenVectors(): readonly Vector[] {
  return (golden ??= jsonFilesAt(GOLDEN_FOLDER).flatMap((path) =>
    (readJsonFile(path) as Required<VectorFile>).vectors.map(readVector),
  ));
}

/** The examples of the manual page. */
export function manualVectors(): Vector[] {
  return goldenVectors().filter(({ id }) => id.startsWith('manual/'));
}

/** Reads users' vector files and folders. The classes of each add to the built-in ones. */
export function loadVectors(paths: readonly string[]): VectorSet {
  let classes = BUILT_IN_CLASSES;
  const vectors: Vector[] = [];
  for (const path of paths.flatMap(jsonFilesAt)) {
    const file = readStoredFile(path, 'vectors') as VectorFile;
    classes = within(path, () => classes.with(file.classes ?? []));
    for (const [index, json] of (file.vectors ?? []).entries()) {
      within(`${path}: at /vectors/${index} (${JSON.stringify(json.id)})`, () => {
        const vector = readVector(json);
        checkBuildable(vector.request, classes);
        // An expected value is written into reproducer scripts, so its class names have to be declared ones too.
        for (const outcome of vector.expected) if (outcome.kind === 'value') checkNames(outcome.value, classes);
        vectors.push(vector);
      });
    }
  }
  return { vectors, classes };
}

function readVector(json: VectorJson): Vector {
  const request = readRequest(json);
  const outcome = (fields: JsonObject): Outcome =>
    within('in the expected result', () => readOutcome(fields, request.op));
  return {
    id: json.id,
    rule: ruleById(json.rule ?? USER_RULE.id).id,
    source: json.source ?? '',
    request,
    expected: [outcome(json.expect), ...(json.alsoAccepted ?? []).map(outcome)],
    ...(json.int64 && { int64: json.int64 }),
    ...(json.varies && { varies: true }),
    ...(json.unmoved && { unmoved: true }),
  };
}

/** Refuses a request that no adapter could turn into PHP values. */
export function checkBuildable(request: Request, classes: ClassTable): void {
  const root = request.op === 'encode' ? request.value : request.typeMap;
  if (['null', 'bool', 'int', 'float', 'string', 'resource'].includes(root.kind)) {
    throw new InputError('the value to encode must be an array or an object');
  }
  checkNames(root, classes);
  checkValue(root, 0, classes);
}

function checkNames(value: Value, classes: ClassTable): void {
  if (value.kind === 'object') classes.get(value.className);
  const enumName = value.kind === 'enum' ? value.enumName : value.kind === 'object' && value.className;
  const caseName = 'caseName' in value ? value.caseName : undefined;
  if (enumName && caseName !== undefined && enumBacking(classes.get(enumName), caseName) === undefined) {
    throw new InputError(`enum ${enumName} has no case ${JSON.stringify(caseName)}`);
  }
  for (const child of childrenOf(value)) checkNames(child, classes);
}

function checkValue(value: Value, enclosingObjects: number, classes: ClassTable): void {
  if (value.kind === 'ancestor' && !value.reference && value.levels >= enclosingObjects) {
    throw new InputError(`$ancestor ${value.levels} has no such object around it`);
  }
  if (isContainer(value) && new Set(value.entries.map(([key]) => key)).size < value.entries.length) {
    throw new InputError('a PHP array or object cannot hold a key twice');
  }
  if (value.kind === 'object') {
    const { kind, interfaces, throws, declaration } = classes.get(value.className);
    if (kind !== 'class' && !value.caseName) throw new InputError(`${value.className} cannot have instances`);
    if (interfaces.has('Serializable') && !throws && !declaration.endless && !value.data) {
      throw new InputError(`${value.className} is Serializable, so its object needs "data"`);
    }
  }
  for (const child of childrenOf(value)) checkValue(child, enclosingObjects + Number(value.kind === 'object'), classes);
}
