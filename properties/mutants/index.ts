import { ARRAY_MUTANTS } from './arrays.js';
import { CALL_MUTANTS } from './calls.js';
import { DOCUMENT_MUTANTS } from './documents.js';
import { ENTRY_POINT_MUTANTS } from './entry-points.js';
import { FORM_MUTANTS } from './forms.js';
import { MULTIPLIED_MUTANTS } from './multiplied.js';
import type { Mutant } from './mutant.js';
import { OBJECT_MUTANTS } from './objects.js';
import { PHP_STATE_MUTANTS } from './php-state.js';
import { PHP_MUTANTS } from './php-values.js';
import { SCALAR_MUTANTS } from './scalars.js';
import { THRESHOLD_MUTANTS } from './thresholds.js';
import { TYPE_MAP_MUTANTS } from './type-maps.js';

export const MUTANTS: readonly Mutant[] = [
  ...ARRAY_MUTANTS,
  ...OBJECT_MUTANTS,
  ...SCALAR_MUTANTS,
  ...DOCUMENT_MUTANTS,
  ...TYPE_MAP_MUTANTS,
  ...THRESHOLD_MUTANTS,
  ...[
    ...ENTRY_POINT_MUTANTS,
    ...PHP_MUTANTS,
    ...MULTIPLIED_MUTANTS,
    ...PHP_STATE_MUTANTS,
    ...CALL_MUTANTS,
    ...FORM_MUTANTS,
  ].map((each) => ({
    ...each,
    needsDriver: true,
  })),
];
