// Fills in the "expect" of each golden vector that lacks one, from the real extension:
//   npm run record -- PHP_BINARY…
// For a cursor or a call that sends its value, it asks the plainest for the document alone, since both have to give the same.
// Only what is about the state of a cursor is asked of a cursor.
import { isDeepStrictEqual } from 'node:util';
import { Calls } from '../../properties/answers/calls.js';
import { caseOf, requestOf } from '../../properties/cases/case.js';
import { isSendable, markCase } from '../../properties/cases/marks/mark-case.js';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { isCursor, sendingOf } from '../../vectors/calls.js';
import { readRequest, thrown, writeOutcome, type JsonFields } from '../../vectors/exchange.js';
import { jsonFilesAt, readJsonFile } from '../../vectors/files/json-file.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { findRule } from '../../vectors/rules.js';
import { GOLDEN_FOLDER, type VectorFile, type VectorJson } from '../../vectors/vector.js';
import { phpImplementation } from '../adapters/php.js';

const extensions = await Promise.all(
  process.argv.slice(2).map(async (binary) => {
    const php = phpImplementation({ binary });
    return { php, identity: await php.start(BUILT_IN_CLASSES.declarations) };
  }),
);

async function recorded(vector: VectorJson): Promise<VectorJson> {
  if (Object.hasOwn(vector, 'expect')) return vector;
  const isOfState = findRule(vector.rule ?? '')?.needs.some((feature) => feature.startsWith('cursor-'));
  const request = readRequest(isOfState ? vector : { ...vector, steps: undefined });
  const testCase = caseOf(request);
  const results = new Map<string, JsonFields>();
  for (const { php, identity } of extensions) {
    const calls = new Calls(identity, BUILT_IN_CLASSES);
    const isOwnCall = request.via && !isCursor(request.via) && !sendingOf(request.via);
    const via = isOwnCall ? request.via : 'key' in vector ? 'get' : isOfState ? 'cursor' : calls.primary;
    const isInItsMode = (vector.int64 ?? identity.int64) === identity.int64;
    if (!calls.all.includes(via) || !isSendable(markCase(testCase, calls.limitsOf(via))) || !isInItsMode) continue;
    const answer = await php.answer(requestOf(testCase, via));
    if (answer.kind === 'error') results.set(identity.version, writeOutcome(thrown(answer.className)));
    else if (answer.kind === 'bson' || answer.kind === 'value') results.set(identity.version, writeOutcome(answer));
    else results.set(identity.version, { failed: JSON.stringify(answer) });
  }
  const [expect] = results.values();
  if (expect && !expect.failed && [...results.values()].every((result) => isDeepStrictEqual(result, expect))) {
    const { id, rule, ...rest } = vector;
    return { id, rule, source: `ext-mongodb ${[...results.keys()].join(', ')}`, ...rest, expect };
  }
  console.error(`${vector.id}: no one result: ${JSON.stringify([...results])}`);
  process.exitCode = 1;
  return vector;
}

for (const path of jsonFilesAt(GOLDEN_FOLDER)) {
  const file = readJsonFile(path) as Required<VectorFile>;
  const vectors: VectorJson[] = [];
  for (const vector of file.vectors) vectors.push(await recorded(vector));
  if (!isDeepStrictEqual(vectors, file.vectors)) writeTextFile(path, `${JSON.stringify({ ...file, vectors })}\n`);
}
await Promise.all(extensions.map(({ php }) => php.stop()));
