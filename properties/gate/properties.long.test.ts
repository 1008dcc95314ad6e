import { assert as holds } from 'fast-check';
import { test } from 'node:test';
import { GATE_PROPERTIES } from '../../scripts/dev/testing/gate-properties.js';

for (const [statement, property] of Object.entries(GATE_PROPERTIES))
  test(`${statement}, with more adapters`, () => holds(property, { seed: 2, numRuns: 50 }));
