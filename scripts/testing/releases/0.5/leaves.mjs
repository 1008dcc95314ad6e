import * as fc from 'fast-check';
import { packedArray } from 'php-bson-conformance/generators';
import { phpSource } from 'php-bson-conformance/suite';

const lists = packedArray({ leaves: ['null', 'bool', 'int', 'float', 'string'], features: [] });

await fc.assert(fc.property(lists, (sample) => !phpSource(sample).includes('new ObjectId(')));
