import type { Implementation } from '../../../properties/implementations/implementation.js';
import { inProcess, type Codec } from '../../../properties/implementations/in-process.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { ReferenceEntryPoints } from '../../../properties/implementations/reference-entry-points.js';
import { bridgeCodec, foreignWriterCodec, otherBsonCodec } from './foreign-codecs.js';
import { ServiceCodec } from './service-codec.js';
import { shownCodec } from './shown-codec.js';
import { tightestLimitCodec } from './tightest-limit-codec.js';

const ownCodec = (codec: Codec): Implementation => ({ ...inProcess(codec), isReference: true });

/** The reference through each of its entry points. None is compared with the reference, which may be mutated. */
export const REFERENCE_FORMS: Readonly<Record<string, () => Implementation>> = {
  'the functions': () => referenceImplementation(),
  'Document and PackedArray': () =>
    referenceImplementation({ int64: 'object', nullFieldPath: 'default', maxDepth: 100 }),
  'each of its entry points': () => new ReferenceEntryPoints(),
  'a cursor and ordinary classes': () => ownCodec(new ServiceCodec()),
  'other versions of bson': () => ownCodec(otherBsonCodec()),
  'a PhpBridge': () => ownCodec(bridgeCodec()),
  'a writer that is not PHP': () => ownCodec(foreignWriterCodec()),
  'the lowest limit on depth': () => ownCodec(tightestLimitCodec()),
  'JSON.stringify and console.log': () => ownCodec(shownCodec()),
};
