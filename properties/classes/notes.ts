import { quote } from '../show/bson-text.js';
import { some } from '../show/counts.js';
import type { ClassTally } from './tally.js';
import type { Subject } from './subject.js';

const MAX_FIELDS = 20;

/** What a reader has to know of how a class was checked. `holder` is the class because of which it counts as embedded. */
export function notesOf(
  { objectClass, objects }: Subject,
  { leftOut }: ClassTally,
  blamed: readonly string[],
  holder: string | undefined,
): string[] {
  return [
    ...blamed.map((other) => `It holds ${other}, and what goes wrong in there is reported there.`),
    holder &&
      `It is checked only inside another document, since ${holder} holds it and it fails as a root. ` +
        "If it is stored by itself too, give it 'embedded' => false in the settings.",
    leftOut.length > 0 &&
      `These fields get a new value on each write, and are not compared: ${some(leftOut.map(quote), MAX_FIELDS)}.`,
    ...objects.gaps.notes,
    ...Object.entries(objectClass.declared.settings.ignore).map(
      ([key, why]) =>
        `${objectClass.propertyTypes.has(key) ? `$${key}` : `The field ${quote(key)}`} is ignored: ${why}`,
    ),
  ].filter((note) => typeof note === 'string');
}
