import { AGREEMENT } from './agreement.js';
import { ARRAY_LAWS } from './invariants/arrays.js';
import { FORM_LAWS } from './invariants/forms.js';
import { INDEPENDENCE_LAWS } from './invariants/independence.js';
import { OBJECT_LAWS } from './invariants/objects.js';
import { REFUSAL_LAWS } from './invariants/refusals.js';
import { TYPE_MAP_LAWS } from './invariants/type-maps.js';
import type { Law, LawDefinition, LawGroup } from './law.js';
import { propertyOf, whyNotCheckable } from './property.js';
import { ROUND_TRIPS } from './round-trips.js';

const GROUPS: readonly (readonly [LawGroup, readonly LawDefinition[]])[] = [
  ['round trips', ROUND_TRIPS],
  [
    'invariants',
    [...ARRAY_LAWS, ...OBJECT_LAWS, ...TYPE_MAP_LAWS, ...REFUSAL_LAWS, ...INDEPENDENCE_LAWS, ...FORM_LAWS],
  ],
  ['agreement with the reference', AGREEMENT],
];

export const LAWS: readonly Law[] = GROUPS.flatMap(([group, definitions]) =>
  definitions.map((definition): Law => {
    const law: Law = {
      ...definition,
      group,
      property: (implementation) => propertyOf(law, implementation),
      whyNotCheckable: (implementation) => whyNotCheckable(law, implementation),
    };
    return law;
  }),
);
