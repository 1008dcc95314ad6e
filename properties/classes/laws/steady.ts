import { someValue } from '../../../vectors/value.js';
import { isProperty, type Difference } from './differences.js';
import { isBlank } from './fresh-values.js';
import { finding, type Finding } from './laws.js';
import { classAt, fieldsOfChange } from './same-state.js';
import { isTime } from './times.js';
import type { Trip } from './trip.js';

/**
 * For a property that got a value which writing made, and which is no time. `isRenewed` says that the next write makes
 * another. A password that is hashed each time is lost, and a counter or a nonce is not.
 */
export function changeByWriting(difference: Difference, isRenewed: boolean, trip: Trip): Finding[] {
  const { steps, before, after } = difference;
  if ((after && someValue(after, isTime)) || (isBlank(before) && !isRenewed)) return [];
  const step = steps.findLast(isProperty);
  const isCallers = !!step && !!trip.application.known(classAt(step))?.isGiven(step.key);
  const isLost = isRenewed && isCallers && before?.kind === 'string' && !isBlank(before);
  const fields = fieldsOfChange(difference, trip);
  const hint =
    'Writing gives it a new value. If that is a hash or an escape, apply it once, where the property is set. If the change is ' +
    `meant, as for a counter, add ${fields.owner}::class => ['ignore' => ['${fields.property ?? ''}' => 'why']] to the settings.`;
  return [finding({ law: 'steady', ...fields, circumstances: [!isLost && { name: 'own-value' }], hint })];
}
