import { isDate, isProperty, type StateDifference } from './differences.js';
import { isBlank } from './fresh-values.js';
import { finding, type Finding } from './laws.js';
import { classAt, fieldsOfChange } from './same-state.js';
import { mayHoldClock } from './times.js';
import type { Trip } from './trip.js';

/**
 * For a property that got a value which writing made. `isRenewed` says that the next write makes another. A password
 * that is hashed each time is lost, and a counter or a nonce is not. A time of saving is no finding at all.
 */
export function changeByWriting(difference: StateDifference, isRenewed: boolean, trip: Trip): Finding[] {
  const { steps, before, after } = difference;
  const step = steps.findLast(isProperty);
  const phpClass = step && trip.application.known(classAt(step));
  const fields = { law: 'steady', ...fieldsOfChange(difference, trip) } as const;
  const ignoring = `add ${fields.owner}::class => ['ignore' => ['${fields.property ?? ''}' => 'why']] to the settings`;
  if (step && before?.kind === 'null' && !isRenewed && phpClass?.takesNull(step.key)) {
    const hint = `Writing makes up a value for null, as new UTCDateTime(null) and new ObjectId(null) do. Test for null or, if that is meant, ${ignoring}.`;
    return [finding({ ...fields, circumstances: [{ name: 'own-value' }], hint })];
  }
  if ((after && mayHoldClock(after)) || (isBlank(before) && !isRenewed)) return [];
  const isCallers = !!step && phpClass?.isGiven(step.key) && (isDate(before) || before?.kind === 'string');
  const isLost = isRenewed && isCallers && !isBlank(before);
  const hint = `Writing gives it a new value. If that is a hash, an escape or a date's modify(), do it once, where the property is set. If the change is meant, as for a counter, ${ignoring}.`;
  return [finding({ ...fields, circumstances: [!isLost && { name: 'own-value' }], hint })];
}
