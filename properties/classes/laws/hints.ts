import { isDeepStrictEqual } from 'node:util';
import { isContainer, someValue, textOf, valuesIn, type Value } from '../../../vectors/value.js';
import { isEmptyTimestamp } from '../documents/insert.js';
import { missingKeyIn } from '../php-messages.js';
import type { PhpError } from '../php-process.js';
import { isDate, isProperty, type StateDifference } from './differences.js';
import { fieldFor } from './fields.js';
import { isBlank } from './fresh-values.js';
import type { Circumstance, Finding } from './laws.js';
import { instantOf, isPresentTime } from './times.js';
import type { Trip } from './trip.js';

// Hints are guesses at the cause. They decide nothing.

const DATE_AS_IT_IS =
  "The extension stores a PHP date as {}. Write new UTCDateTime($date), and read it with $data['…']->toDateTime().";
const TYPE_MAP =
  'The type map decides whether a nested value comes back as an array, a stdClass, a BSONArray or a class of yours. ' +
  'Convert it at every level in bsonUnserialize(), or give --type-map the map that the application reads with.';
const INT64 =
  'A Document gives an Int64 for an int of 2147483648 or more. If the number can be so large, cast it with (int).';

const OF_WRITING: readonly (readonly [RegExp, string])[] = [
  [/UnhandledMatchError/, 'The match has no arm for this value. Add one, and read it back in bsonUnserialize().'],
  [/UTF-8/, 'BSON takes only UTF-8. Cut or change text with mb_substr() and its kin, and wrap bytes in a Binary.'],
  [/empty key|key cannot be an empty/, "An insert refuses an empty key. Refuse '' where the key is set."],
  [/Non-backed enum/i, 'Only an enum with values can be stored. Give it some, or write its ->name.'],
  [/too large/, 'MongoDB takes at most 16 MiB. Store the large part by itself, as in GridFS.'],
  [/before initialization/, 'Nothing gives the property a value first. Give it a default, or write it with ?? null.'],
  [
    /\bnull\b/,
    'Writing does not expect a null. Use ?-> or test for null, and read that null back, or narrow the type.',
  ],
];

export function hintForWriting(why: string): string {
  return (
    OF_WRITING.find(([pattern]) => pattern.test(why))?.[1] ??
    'Writing has to take every object that can be built. If this one is not valid, refuse it with an exception.'
  );
}

export function hintForBreakdown({ source }: PhpError): string {
  if (source === 'hang')
    return 'Look for a loop that does not end, or a wait for a server. If the class is only slow, give a larger --timeout.';
  return source === 'crash'
    ? 'Look for exit(), die(), or a method that calls itself without end. To refuse a value, throw an exception.'
    : 'This command needs standard output for itself. Use echo or STDERR, and leave the output buffers alone.';
}

/** For a problem that the class does not have inside another document. */
export function hintForRoot({ law, hint }: Pick<Finding, 'law' | 'hint'>, className: string): string {
  const ofId = "An insert adds an ObjectId as _id, and reading has to accept that, as in (string) $data['_id'].";
  return `${law === 'readable' ? ofId : hint} If the class is only ever stored inside another document, add ${className}::class => ['embedded' => true] to the settings.`;
}

/** `held` is what the property had, if the error names one. */
export function hintForReading({ message }: PhpError, held: Value | undefined, { stored, written }: Trip): string {
  const key = missingKeyIn(message);
  if (key !== undefined && held && isFalsy(held))
    return `This value is left out on writing. Always write "${key}", or give it a default on reading: $data['${key}'] ?? ….`;
  if (key !== undefined)
    return `"${key}" is read, and was not written. Use one name in both methods, or read $data['${key}'] ?? null.`;
  const storesEmpty = valuesIn(stored).some((value) => value.kind === 'object' && value.entries.length === 0);
  if (storesEmpty && someValue(held ?? written.state, isDate)) return DATE_AS_IT_IS;
  if (/has not been correctly initialized/.test(message))
    return 'The constructor does not run on reading. Call parent::__construct() in bsonUnserialize().';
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
  { steps, before, after }: StateDifference,
  property: string | undefined,
  circumstance: Circumstance['name'] | undefined,
  { stored, reading, written }: Trip,
): string {
  const ignoring = `add ${reading.className}::class => ['ignore' => ['${property ?? ''}' => 'why']] to the settings`;
  const name = steps.findLast(isProperty)?.key ?? '';
  const field = fieldFor(stored, name) ?? name;
  const isStored =
    fieldFor(stored, name) !== undefined ||
    (!!before && !isFalsy(before) && countIn(stored, before) >= countIn(written.state, before));
  if (property === undefined)
    return 'Return all that the object holds from bsonSerialize(), and restore it in bsonUnserialize().';
  if (after?.kind === 'int64') return INT64;
  if (before && ['', '0'].includes(textOf(before) ?? 'other') && after?.kind === 'null')
    return "empty(), ?: and array_filter() take '' and '0' for false. If they are values here, test with !== null.";
  if (circumstance === 'other-zone')
    return 'toDateTime() gives UTC, so it prints as another time. Call setTimezone(new DateTimeZone(date_default_timezone_get())) on it.';
  if (circumstance === 'own-time')
    return 'Only whole seconds are stored. Write new UTCDateTime($date), or take the time in whole seconds too.';
  if (isEmptyTimestamp(before))
    return `MongoDB replaces a Timestamp(0, 0) of the root with the present time. If that is meant, ${ignoring}.`;
  if (/^0\d+$/.test((before && textOf(before)) ?? '') && after && !isFalsy(after))
    return 'It goes through a number, which has no zero in front. Store it as a string.';
  if (circumstance === 'same-value')
    return 'The value is the same, but === tells the two apart. Convert it when it is set, or convert it back on reading.';
  if (before && !after && steps.at(-1)?.key === name && (before.kind === 'null' || (isStored && isFalsy(before))))
    return `The constructor does not run on reading, so a promoted default is not set. Always assign it: $data['${field}'] ?? null.`;
  if (circumstance === 'own-flag') return `If the class only keeps this for itself, ${ignoring}.`;
  if (before?.kind === 'null')
    return `isset() and ?? take a stored null for a missing field. Always write the field, and read it with array_key_exists('${field}', $data).`;
  if (before?.kind === 'objectId' && after?.kind === 'objectId')
    return "Each load makes a new id. Write the id as '_id', and read it back from there.";
  if (isDate(before) && after && isContainer(after) && !isDate(after)) return DATE_AS_IT_IS;
  if (before && after && isDate(before) && isDate(after)) {
    if (instantOf(after) > instantOf(before) && isPresentTime(after))
      return 'Reading sets it to the present time. Read it from the document.';
    return Math.abs(instantOf(before) - instantOf(after)) < 86_400_000
      ? "A part of the time, or its zone, is lost. Write new UTCDateTime($date), which keeps the instant. If only whole days or seconds occur, give 'examples' in the settings."
      : 'It comes back as another time. UTCDateTime takes milliseconds, so pass it the date itself.';
  }
  if (
    before?.kind === 'object' &&
    after?.kind === 'object' &&
    ![before, after].some(({ className }) => /^(stdClass|Stringable|MongoDB\\.*)$/.test(className))
  )
    return 'It comes back as another class. Make that class Persistable, or store which class it is.';
  if (
    before?.kind === 'float' &&
    after?.kind === 'float' &&
    Math.abs(before.value - after.value) < 1 &&
    after.value !== 0
  )
    return 'It is rounded on the way. Store the float as it is. If it has only so many decimals, round it where it is set.';
  if (before && after && isContainer(before) && isContainer(after) && [before.kind, after.kind].includes('object'))
    return TYPE_MAP;
  const isGone = !after || isFalsy(after);
  if (!isStored && isGone)
    return `It does not seem to be stored. Write it and read it back, or, if it is not meant to be, ${ignoring}.`;
  const isAnothers = !isGone && countIn(stored, after) > 0;
  if (before && isFalsy(before) && !isAnothers)
    return 'empty(), ?: and array_filter() drop 0, false and []. Test with !== null.';
  if (!after && steps.at(-1)?.key === name)
    return `It is stored, and reading does not set it. Assign it from $data['${field}'].`;
  return `Make sure that each field is read into the property that it was written from, with its type. If the change is meant, ${ignoring}.`;
}

function countIn(whole: Value, wanted: Value): number {
  return valuesIn(whole).filter((value) => isDeepStrictEqual(value, wanted)).length;
}

/** PHP takes the text '0' for false too. */
function isFalsy(value: Value): boolean {
  return isBlank(value) || textOf(value) === '0';
}
