import { entryAt, valuesIn, type ObjectValue } from '../../../vectors/value.js';
import { isBreakdown, type PhpError } from '../php-process.js';
import { isLibrarysValue, type DeclaredClass } from '../source/declarations.js';
import { isSameName } from '../source/names.js';
import { guessIn, hindranceIn } from './circumstances.js';
import { hintForBreakdown, hintForReading } from './hints.js';
import { finding, type Finding } from './laws.js';
import type { Trip } from './trip.js';

/** For a read that threw, gave a warning or a notice, hung or ended PHP. */
export function readingFinding(phpError: PhpError, trip: Trip): Finding {
  const { application, reading, written } = trip;
  const fields = { law: 'readable', owner: reading.className, error: application.describe(phpError) } as const;
  if (isBreakdown(phpError)) return finding({ ...fields, hint: hintForBreakdown(phpError) }, phpError.source);
  const named = propertyNamedIn(phpError, trip);
  const held = named && entryAt(named.object, named.property)?.[1];
  const lacksKey = /^Undefined array key/.test(phpError.message);
  // No object has a value for it, so the database may be meant to supply one.
  const isOnlyRead =
    lacksKey && !!named && !held && !application.known(named.object.className)?.isGiven(named.property);
  const circumstances = [
    hindranceIn(phpError),
    /BSON\\Int64/.test(phpError.message) && reading.codec !== undefined && ({ name: 'large-int' } as const),
    isOnlyRead &&
      ({
        name: 'only-read',
        advice: `Nothing sets $${named.property} but reading. If an aggregation or an update supplies it, add ${reading.className}::class => ['skip' => 'why'] to the settings.`,
      } as const),
    // Of all guesses, only the keys of an array can be missing.
    guessIn(written.recipe, lacksKey),
  ];
  const owner = named?.object.className ?? reading.className;
  const hint = hintForReading(phpError, held, trip);
  return finding({ ...fields, owner, property: named?.property, circumstances, hint }, identityOf(phpError, owner));
}

/** For an object that was read and can't be written. */
export function rewritingFinding(phpError: PhpError, { application, reading, written }: Trip): Finding {
  return finding(
    {
      law: 'same-document',
      owner: reading.className,
      circumstances: [hindranceIn(phpError), guessIn(written.recipe)],
      error: application.describe(phpError),
      hint: 'The constructor does not run on reading, so bsonUnserialize() has to set up all that bsonSerialize() needs.',
    },
    identityOf(phpError, reading.className),
  );
}

/** The line that it came from, which is the same in every class that holds its owner. */
export function identityOf({ type = '', places: [place] }: PhpError, owner: string): string {
  return `${type} ${place ? `${place.file}:${place.line}` : owner}`;
}

/** A property of the object that was written, which the message or the line of the error mentions. */
function propertyNamedIn(
  { message, places }: PhpError,
  { application, written }: Trip,
): { object: ObjectValue; property: string } | undefined {
  const all = valuesIn(written.state).filter((value) => value.kind === 'object');
  const declaredOf = ({ className }: ObjectValue): DeclaredClass | undefined => application.known(className)?.declared;
  // A library's value only complains of what its holder gave it.
  const ofLibraries = all.filter((each) => isLibrarysValue(declaredOf(each)));
  const objects = all.filter((each) => !ofLibraries.includes(each));
  const place = places.find(({ file }) => !ofLibraries.some((each) => declaredOf(each)?.doc.file === file));
  const line = (place && application.files.linesOf(place.file)[place.line - 1]) ?? '';
  const names = [
    ...message.matchAll(/(?:\$|(?:key|property) ")([\p{L}\d_]+)/gu),
    ...line.matchAll(/\$this->([\p{L}\d_]+)/gu),
    ...line.matchAll(/\[['"]([^'"]+)['"]\]/g),
  ].map(([, name = '']) => name);
  const candidates = objects.flatMap((object) =>
    [...(application.known(object.className)?.propertyTypes.keys() ?? [])].map((property) => ({ object, property })),
  );
  // Of two classes with a property of that name, the one in whose file it happened.
  const isThere = ({ object }: (typeof candidates)[number]): number =>
    Number(declaredOf(object)?.doc.file === place?.file);
  return names
    .map((name) =>
      candidates.filter(({ property }) => isSameName(property, name)).sort((a, b) => isThere(b) - isThere(a)),
    )
    .find((matches) => matches.length > 0)?.[0];
}
