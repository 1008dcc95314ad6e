import fc from 'fast-check';
import { toPHP, type TypeMap } from 'php-bson-conformance';
import { documentWithTypeMap } from 'php-bson-conformance/generators';
import { toCodecValue, writeBson } from 'php-bson-conformance/suite';

fc.assert(
  fc.property(documentWithTypeMap({ maxNodes: 10 }), ({ document, typeMap }) => {
    const { value, classes } = toCodecValue(typeMap);
    toPHP(writeBson(document), value as TypeMap, { classes });
  }),
  { seed: 1 },
);
