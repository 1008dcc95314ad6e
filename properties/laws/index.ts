import { SLOTS } from '../cases/marks/type-map-marks.js';
import { listsAndDocumentsStayApart, packedArrayAsField, packedArrays } from './arrays.js';
import { differential, lookAlikes, phpOnlyValues } from './differential.js';
import { cursorIsIndependent, writes } from './entry-points.js';
import type { Law } from './law.js';
import { persistableComesBack, persistableIsMarked, publicProperties, serializable } from './objects.js';
import { refusals } from './refusals.js';
import { repeatable } from './repeatable.js';
import { bsonKeepsBytes, bytesRoundTrip, valueRoundTrip } from './round-trips.js';
import { nullEqualsAbsent, ownNodesOf, ownNodesOfFieldPath, projection, wildcard } from './type-maps.js';

export const LAWS: readonly Law[] = [
  packedArrays,
  publicProperties,
  serializable,
  persistableIsMarked,
  persistableComesBack,
  valueRoundTrip,
  bytesRoundTrip,
  bsonKeepsBytes,
  listsAndDocumentsStayApart,
  packedArrayAsField,
  ...SLOTS.map(ownNodesOf),
  ownNodesOfFieldPath,
  nullEqualsAbsent,
  wildcard,
  projection,
  ...refusals,
  repeatable,
  ...differential,
  phpOnlyValues,
  cursorIsIndependent,
  ...writes,
  lookAlikes,
];
