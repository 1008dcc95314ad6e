import { InputError } from '../../vectors/input-error.js';
import { isJsonObject } from '../../vectors/notation/json-fields.js';
import type { Application } from './application.js';
import type { JsonTypeMap } from './source/declarations.js';
import { PhpClass } from './source/php-class.js';

const OF_THE_LIBRARY = { array: 'MongoDB\\Model\\BSONArray', document: 'MongoDB\\Model\\BSONDocument' };
const ALL_ARRAYS = { array: 'array', document: 'array' };

/** Those that most applications read with. The first is the default. */
export async function usualTypeMaps(application: Application): Promise<[JsonTypeMap, ...JsonTypeMap[]]> {
  return (await hasLibrary(application)) ? [OF_THE_LIBRARY, {}, ALL_ARRAYS] : [{}, ALL_ARRAYS];
}

/** Whether mongodb/mongodb is installed. */
export async function hasLibrary(application: Application): Promise<boolean> {
  return (await application.find(OF_THE_LIBRARY.array)) instanceof PhpClass;
}

/** The given one, once the extension has accepted it, or else the default. */
export async function typeMapOf(application: Application, given: unknown): Promise<JsonTypeMap> {
  if (given === undefined) return (await usualTypeMaps(application))[0];
  // JSON's empty array is PHP's too.
  const typeMap = Array.isArray(given) && given.length === 0 ? {} : given;
  if (!isJsonObject(typeMap)) throw new InputError('a type map is an object, such as {"array":"array"}');
  const unknown = Object.keys(typeMap).find((key) => !['root', 'document', 'array', 'fieldPaths'].includes(key));
  if (unknown !== undefined)
    throw new InputError(
      `a type map has the keys root, document, array and fieldPaths, and not ${JSON.stringify(unknown)}`,
    );
  const { fieldPaths, ...others } = typeMap;
  const paths = typeof fieldPaths === 'object' && fieldPaths ? Object.values(fieldPaths) : [];
  if ([...Object.values(others), ...(paths as unknown[])].some((each) => each !== null && typeof each !== 'string'))
    throw new InputError('a type map gives each place the name of a type, such as "array", and nests no deeper');
  const { phpError } = await application.process.ask({ op: 'typeMap', typeMap });
  if (phpError)
    throw new InputError(`the extension refuses the type map ${JSON.stringify(typeMap)}: ${phpError.message}`);
  return typeMap;
}

export function nameOfTypeMap(typeMap: JsonTypeMap): string {
  const json = JSON.stringify(typeMap);
  if (json === JSON.stringify(OF_THE_LIBRARY)) return "mongodb/mongodb's type map";
  return json === '{}' ? "the extension's default type map" : `the type map ${json}`;
}
