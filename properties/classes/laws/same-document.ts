import { quote } from '../../show/bson-text.js';
import { pclassName } from '../../../vectors/pclass.js';
import { entryAt, PCLASS, type ObjectValue } from '../../../vectors/value.js';
import type { Trouble } from '../php-process.js';
import { isSameName } from '../source/names.js';
import { valuesIn } from '../store.js';
import { differences, type Step } from './differences.js';
import type { FreshValues } from './fresh-values.js';
import { finding, type Finding } from './laws.js';
import type { Trip } from './trip.js';

/** Law 3. */
export function documentChanges(again: ObjectValue, fresh: FreshValues, trip: Trip): Finding[] {
  const { application, written } = trip;
  return [...differences(written.document, again, () => true)].flatMap(({ steps, before, after }) => {
    const keys = steps.map(({ key }) => key);
    if (fresh.explainsWritten(keys, before, after)) return [];
    const ignored = valuesIn(written.state).flatMap((value) =>
      value.kind === 'object' ? Object.keys(application.known(value.className)?.declared.settings.ignore ?? {}) : [],
    );
    if (keys.some((key) => ignored.some((name) => isSameName(name, key)))) return [];
    const at = Math.max(
      0,
      steps.findLastIndex(({ container }) => entryAt(container, PCLASS)),
    );
    const owner = (at > 0 && persistableAt((steps[at] as Step).container)) || written.state.className;
    const field = keys[at] ?? '';
    const property = [...(application.known(owner)?.propertyTypes.keys() ?? [])].find((name) =>
      isSameName(name, field),
    );
    // A field that is null and one that is missing match the same queries.
    const level = (before ?? after)?.kind === 'null' && !(before && after) ? 'warn' : trip.hasGuess ? 'doubt' : 'fail';
    const hint =
      `Each load and save changes the field ${quote(keys.join('.'))}. Let bsonUnserialize() restore all that ` +
      `bsonSerialize() uses. If the change is meant, add ${owner}::class => ['ignore' => ['${property ?? field}' => 'why']] to the settings.`;
    const change = { before, after };
    return finding({ law: 'same-document', level, owner, property, change, hint }, `${owner} ${field}`);
  });
}

/** Law 3, for an object that was read and can't be written. */
export function troubleRewriting(trouble: Trouble, { application, written, hasGuess }: Trip): Finding {
  const [place] = trouble.places;
  return finding(
    {
      law: 'same-document',
      level: hasGuess ? 'doubt' : 'fail',
      owner: written.state.className,
      error: application.describe(trouble),
      hint: 'The constructor does not run on reading, so bsonUnserialize() has to set up all that bsonSerialize() needs.',
    },
    `${place?.file ?? ''}:${place?.line ?? ''}`,
  );
}

export function persistableAt(container: Step['container']): string | undefined {
  const entry = entryAt(container, PCLASS);
  return entry && pclassName(entry);
}
