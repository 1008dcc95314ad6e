export { bsonDocument } from './bson-document.js';
export { documentWithTypeMap, type DocumentWithTypeMap } from './document-with-type-map.js';
export type { GeneratorOptions } from './options.js';
export { packedArray } from './packed-array.js';
export { persistableObject } from './persistable-object.js';
export { phpValue } from './php-value.js';
export { serializableObject } from './serializable-object.js';
export { sparseArray } from './sparse-array.js';
