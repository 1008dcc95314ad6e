import fc from 'fast-check';
import { fromPHP, StdClass, toPHP } from 'php-bson-conformance';
import { sparseArray } from 'php-bson-conformance/generators';
import { toCodecValue } from 'php-bson-conformance/suite';

fc.assert(
  fc.property(sparseArray({ features: ['encode', 'decode'] }), (sample) => {
    const { value, classes } = toCodecValue(sample);
    const document = toPHP(fromPHP({ field: value }, { classes })) as StdClass;
    return document.get('field') instanceof StdClass;
  }),
  { seed: 1 },
);
