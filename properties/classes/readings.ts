import { InputError } from '../../vectors/input-error.js';
import { isJsonObject } from '../../vectors/notation/json-fields.js';
import type { Application } from './application.js';
import { Obstacle } from './obstacle.js';
import { isSound, type Tally } from './search.js';
import type { TypeMap } from './source/declarations.js';
import type { PhpClass } from './source/php-class.js';
import type { Reading } from './store.js';

const OF_THE_LIBRARY = { array: 'MongoDB\\Model\\BSONArray', document: 'MongoDB\\Model\\BSONDocument' };
const ALL_ARRAYS = { array: 'array', document: 'array' };

/** The ways to try, the likeliest first. A class fails only if it fails in each. */
export async function readingsOf(application: Application, given: unknown): Promise<Reading[]> {
  if (given === undefined) {
    const hasLibrary = !((await application.find(OF_THE_LIBRARY.array)) instanceof Obstacle);
    return [...(hasLibrary ? [OF_THE_LIBRARY] : []), {}, ALL_ARRAYS].map((typeMap) => ({ typeMap }));
  }
  // JSON's empty array is PHP's too.
  const typeMap = Array.isArray(given) && given.length === 0 ? {} : given;
  if (!isJsonObject(typeMap)) throw new InputError('a type map is an object, such as {"array":"array"}');
  const unknown = Object.keys(typeMap).find((key) => !['root', 'document', 'array', 'fieldPaths'].includes(key));
  if (unknown !== undefined)
    throw new InputError(
      `a type map has the keys root, document, array and fieldPaths, and not ${JSON.stringify(unknown)}`,
    );
  const [answer] = await application.process.ask([{ op: 'typeMap', typeMap }]);
  const refusal = answer.kind ? `PHP ${answer.message}` : answer.trouble?.message;
  if (refusal !== undefined)
    throw new InputError(`the extension refuses the type map ${JSON.stringify(typeMap)}: ${refusal}`);
  return [{ typeMap }];
}

/** A class that is written for mongodb/mongodb's type map can't be judged without that library. */
export async function whyLibraryIsMissed(
  { declared }: PhpClass,
  application: Application,
): Promise<string | undefined> {
  const library = await application.find(OF_THE_LIBRARY.array);
  const hook = declared.methods.find(({ name }) => name.toLowerCase() === 'bsonunserialize');
  const usesIt = application.files
    .linesOf(hook?.doc.file ?? '')
    .some((line) => /\bBSON(Array|Document)\b|getArrayCopy/.test(line));
  return usesIt && library instanceof Obstacle
    ? `It seems to need mongodb/mongodb's type map, but ${library.message}`
    : undefined;
}

/** Which type map a class needs, where that matters. */
export function notesOnReadings(best: Tally, all: readonly Tally[]): string[] {
  const { typeMap, isEmbedded } = best.reading;
  const others = all.filter((each) => each !== best && each.reading.isEmbedded === isEmbedded && !isSound(each));
  const differs = ({ found }: Tally): boolean =>
    found.some(({ finding }) => !best.found.some((each) => each.finding.place === finding.place));
  // Few applications read all as arrays, so a class that can't is no news.
  const names = others
    .filter((each) => each.reading.typeMap !== ALL_ARRAYS && differs(each))
    .map(({ reading }) => nameOf(reading.typeMap));
  const state = isSound(best)
    ? `It needs ${nameOf(typeMap)}, and fails under`
    : `It is shown under ${nameOf(typeMap)}, and has other problems under`;
  return [
    ...(isEmbedded && isSound(best)
      ? ["It passes only inside another document, since it can't be read with the _id that an insert adds."]
      : []),
    ...(names.length > 0 ? [`${state} ${names.join(' and ')}. Name yours with --type-map.`] : []),
  ];
}

function nameOf(typeMap: TypeMap): string {
  if (typeMap === OF_THE_LIBRARY) return "mongodb/mongodb's type map";
  return Object.keys(typeMap).length === 0
    ? "the extension's default type map"
    : `the type map ${JSON.stringify(typeMap)}`;
}
