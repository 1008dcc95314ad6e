import { isDeepStrictEqual } from 'node:util';
import { isContainer, someValue, textOf, type Value } from '../../../vectors/value.js';
import type { Trouble } from '../php-process.js';
import { isSameName } from '../source/names.js';
import { valuesIn } from '../store.js';
import { isDate, isProperty, type Difference } from './differences.js';
import { timeOf } from './fresh-values.js';
import type { Finding } from './laws.js';
import type { Trip } from './trip.js';

// Hints are guesses at the cause. They decide nothing.

const DATE_AS_IT_IS =
  "The extension stores a PHP date as {}. Write new UTCDateTime($date), and read it with $data['…']->toDateTime().";
const TYPE_MAP =
  'The type map decides whether a nested value comes back as an array, a stdClass, a BSONArray or a class of yours. ' +
  'Convert it at every level in bsonUnserialize(), or give --type-map the map that the application reads with.';
const INT64 =
  'A Document gives an Int64 for an int of 2147483648 or more. If the number can be so large, cast it with (int).';

/** `held` is what the property had, if the trouble names one. */
export function hintForTrouble({ message }: Trouble, held: Value | undefined, { written }: Trip): string {
  const key = /^Undefined array key "(.*)"|^Could not find key "(.*?)"/s.exec(message)?.slice(1).join('');
  if (key !== undefined && held && isFalsy(held))
    return `This value is left out on writing. Always write "${key}", or give it a default on reading: $data['${key}'] ?? ….`;
  if (key !== undefined)
    return `"${key}" is read, and was not written. Use one name in both methods, or read $data['${key}'] ?? null.`;
  const storesEmpty = valuesIn(written.document).some((value) => value.kind === 'object' && value.entries.length === 0);
  if (storesEmpty && someValue(held ?? written.state, isDate)) return DATE_AS_IT_IS;
  if (/BSON\\Int64/.test(message)) return INT64;
  if (/UTCDateTime/.test(message))
    return 'A date comes back as a UTCDateTime. Call toDateTime(), and DateTimeImmutable::createFromMutable() if you need that.';
  if (/assign DateTime to/.test(message))
    return 'toDateTime() gives a DateTime. Pass it to DateTimeImmutable::createFromMutable().';
  if (held?.kind === 'null' || /\bnull\b/.test(message))
    return 'A null was written, and reading does not expect one. Test for null in bsonUnserialize(), or keep null out of the object.';
  if (/type string, int given/.test(message))
    return "PHP turns an array's key such as '1' into an int. If this is a key, cast it with (string).";
  if (held?.kind === 'enum') return `An enum is stored as its value. Read it with \\${held.enumName}::from().`;
  if (/stdClass|BSONArray|BSONDocument|\barray\b|PackedArray/.test(message)) return TYPE_MAP;
  return "Reading has to accept all that writing gives. If the application never makes this object, give 'examples' in the settings.";
}

export function hintForChange(
  { steps, before, after }: Difference,
  property: string | undefined,
  level: Finding['level'],
  { written }: Trip,
): string {
  const ignoring = `add ${written.state.className}::class => ['ignore' => ['${property ?? ''}' => 'why']] to the settings`;
  const name = steps.findLast(isProperty)?.key ?? '';
  const field = fieldFor(written.document, name) ?? name;
  const isStored =
    fieldFor(written.document, name) !== undefined || (!!before && !isFalsy(before) && holds(written.document, before));
  if (property === undefined)
    return 'Return all that the object holds from bsonSerialize(), and restore it in bsonUnserialize().';
  if (after?.kind === 'int64') return INT64;
  if (before && ['', '0'].includes(textOf(before) ?? 'other') && (!after || after.kind === 'null'))
    return "PHP takes '' and '0' for false. If they are values here, test with !== null.";
  if (level === 'warn' && before && after && ['string', 'int', 'float'].includes(before.kind))
    return 'The value is the same, but === tells the two apart. Convert it when it is set, or convert it back on reading.';
  if (before?.kind === 'null' && !after)
    return `The constructor does not run on reading, so a promoted default is not set. Always assign it: $data['${field}'] ?? null.`;
  if (level === 'warn' && !isStored) return `If the class only keeps this for itself, ${ignoring}.`;
  if (before?.kind === 'null')
    return `isset() and ?? take a stored null for a missing field. Always write the field, and read it with array_key_exists('${field}', $data).`;
  if (before?.kind === 'objectId' && after?.kind === 'objectId')
    return "Each load makes a new id. Write the id as '_id', and read it back from there.";
  if (isDate(before) && after && isContainer(after) && !isDate(after)) return DATE_AS_IT_IS;
  if (before && after && isDate(before) && isDate(after)) {
    if (Math.abs(timeOf(after) - Date.now()) < 60_000)
      return 'Reading sets it to the present time. Read it from the document.';
    return Math.abs(timeOf(before) - timeOf(after)) < 86_400_000
      ? "A part of the time, or its zone, is lost. Write new UTCDateTime($date), which keeps the instant. If only whole days or seconds occur, give 'examples' in the settings."
      : 'It comes back as another time. UTCDateTime takes milliseconds, so pass it the date itself.';
  }
  if (before && after && isContainer(before) && isContainer(after) && [before.kind, after.kind].includes('object'))
    return TYPE_MAP;
  const isGone = !after || isFalsy(after);
  if (!isStored && isGone)
    return `It does not seem to be stored. Write it and read it back, or, if it is not meant to be, ${ignoring}.`;
  const isAnothers = !isGone && holds(written.document, after);
  if (before && isFalsy(before) && !isAnothers)
    return 'empty(), ?: and array_filter() drop 0, false and []. Test with !== null.';
  if (!after && steps.at(-1)?.key === name)
    return `It is stored, and reading does not set it. Assign it from $data['${field}'].`;
  return `Make sure that each field is read into the property that it was written from, with its type. If the change is meant, ${ignoring}.`;
}

/** The key of a field, at any depth, that seems to be named for this property. */
export function fieldFor(document: Value, property: string): string | undefined {
  const keys = valuesIn(document).flatMap((value) => (isContainer(value) ? value.entries.map(([key]) => key) : []));
  return keys.find((key) => isSameName(key, property));
}

function holds(document: Value, wanted: Value): boolean {
  return someValue(document, (value) => isDeepStrictEqual(value, wanted));
}

function isFalsy(value: Value): boolean {
  if (value.kind === 'array') return value.entries.length === 0;
  return value.kind === 'null' || ('value' in value && [false, 0n, 0, '', '0'].includes(value.value));
}
