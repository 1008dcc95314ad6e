import { registerTests } from 'php-bson-conformance/node-test';
import { ReferenceCodec } from 'php-bson-conformance/suite';

registerTests(new ReferenceCodec(), { strict: true, runs: 20 }); // your codec goes here
