import type { Implementation } from '../../../properties/implementations/implementation.js';
import { inProcess } from '../../../properties/implementations/in-process.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { ReferenceEntryPoints } from '../../../properties/implementations/reference-entry-points.js';
import { foreignWriterCodec, otherBsonCodec } from './foreign-codecs.js';
import { ServiceCodec } from './service-codec.js';

/** The reference through each of its entry points. None is compared with the reference, which may be mutated. */
export const REFERENCE_FORMS: Readonly<Record<string, () => Implementation>> = {
  'the functions': () => referenceImplementation(),
  'Document and PackedArray': () =>
    referenceImplementation({ int64: 'object', nullFieldPath: 'default', maxDepth: 100 }),
  'each of its entry points': () => new ReferenceEntryPoints(),
  'a cursor and ordinary classes': () => ({ ...inProcess(new ServiceCodec()), isReference: true }),
  'other versions of bson': () => ({ ...inProcess(otherBsonCodec()), isReference: true }),
  'a writer that is not PHP': () => ({ ...inProcess(foreignWriterCodec()), isReference: true }),
};
