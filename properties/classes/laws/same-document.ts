import { pclassName } from '../../../vectors/pclass.js';
import { entryAt, NULL, PCLASS, valuesIn, type ObjectValue, type Value } from '../../../vectors/value.js';
import { quote } from '../../show/bson-text.js';
import { isEmptyTimestamp } from '../documents/insert.js';
import { isSameName } from '../source/names.js';
import { guessIn, likenessOf } from './circumstances.js';
import { differences, keysOf, type StateDifference, type PathStep } from './differences.js';
import { freshValueIn, type Varying } from './fresh-values.js';
import { finding, type Finding } from './laws.js';
import type { Trip } from './trip.js';

/** Where a load and a save change the document. A replacement keeps the `_id`, and stamps an empty Timestamp anew. */
export function changedFields(again: ObjectValue, { stored, reading }: Trip): StateDifference[] {
  const isServers = ({ steps, after }: StateDifference): boolean =>
    !reading.isEmbedded && steps.length === 1 && (steps[0]?.key === '_id' ? !after : isEmptyTimestamp(after));
  return [...differences(stored, again, () => true)].filter((difference) => !isServers(difference));
}

/** Whether the field only has the same value in another form. To MongoDB, an id in another form is another id. */
export function keepsMeaning({ steps, before, after }: StateDifference): boolean {
  const isNull = (value: Value | undefined): boolean => !value || value.kind === 'null';
  return !keysOf(steps).includes('_id') && ((isNull(before) && isNull(after)) || !!likenessOf(before, after ?? NULL));
}

export function documentChanges(changed: readonly StateDifference[], varying: Varying, trip: Trip): Finding[] {
  const { application, written } = trip;
  return changed.flatMap(({ steps, before, after }) => {
    const keys = keysOf(steps);
    // A class may copy the id that it was given into another field.
    if (
      varying.ofClass.leftOutAround(keys) ||
      (after && freshValueIn(before, after, written, varying)?.keys.includes('_id'))
    )
      return [];
    const ignored = valuesIn(written.state).flatMap((value) =>
      value.kind === 'object' ? Object.keys(application.known(value.className)?.declared.settings.ignore ?? {}) : [],
    );
    if (keys.some((key) => ignored.some((name) => isSameName(name, key)))) return [];
    const at = Math.max(
      0,
      steps.findLastIndex(({ container }) => entryAt(container, PCLASS)),
    );
    const owner = (at > 0 && persistableAt((steps[at] as PathStep).container)) || written.state.className;
    const field = keys[at] ?? '';
    const property = [...(application.known(owner)?.propertyTypes.keys() ?? [])].find((name) =>
      isSameName(name, field),
    );
    const isNullOrMissing = (before ?? after)?.kind === 'null' && !(before && after);
    const circumstances = [isNullOrMissing && ({ name: 'null-or-missing' } as const), guessIn(written.recipe)];
    const hint = keys.includes('_id')
      ? "Each load and save gives it another id. Read $data['_id'] in bsonUnserialize(), and write that id as '_id'."
      : `Each load and save changes the field ${quote(keys.join('.'))}. Let bsonUnserialize() restore all that ` +
        `bsonSerialize() uses. If the change is meant, add ${owner}::class => ['ignore' => ['${property ?? field}' => 'why']] to the settings.`;
    const fields = { owner, property, field: property ? undefined : field, change: { before, after } };
    return finding({ law: 'same-document', ...fields, circumstances, hint }, `${owner} ${field}`);
  });
}

export function persistableAt(container: PathStep['container']): string | undefined {
  const entry = entryAt(container, PCLASS);
  return entry && pclassName(entry);
}
