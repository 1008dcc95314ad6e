import type { Breakdown } from '../../implementations/implementation.js';
import { entryAt } from '../../../vectors/value.js';
import type { Trouble } from '../php-process.js';
import { isSameName } from '../source/names.js';
import { valuesIn } from '../store.js';
import { hintForTrouble } from './hints.js';
import { finding, type Finding } from './laws.js';
import type { Trip } from './trip.js';

/** Law 1, for a read that threw, or gave a warning or a notice. */
export function troubleReading(trouble: Trouble, trip: Trip): Finding {
  const { written, application } = trip;
  const [place] = trouble.places;
  const line = (place && application.files.linesOf(place.file)[place.line - 1]) ?? '';
  const objects = valuesIn(written.state).filter((value) => value.kind === 'object');
  const names = [
    ...[...trouble.message.matchAll(/(?:\$|(?:key|property) ")([\p{L}\d_]+)/gu)],
    ...line.matchAll(/\$this->([\p{L}\d_]+)/gu),
    ...line.matchAll(/\[['"]([^'"]+)['"]\]/g),
  ].map(([, name = '']) => name);
  const candidates = objects.flatMap((object) =>
    [...(application.known(object.className)?.propertyTypes.keys() ?? [])].map((property) => ({ object, property })),
  );
  // Of two classes with a property of that name, the one in whose file it happened.
  const isThere = ({ object }: (typeof candidates)[number]): number =>
    Number(application.known(object.className)?.declared.doc.file === place?.file);
  const named = names
    .map((name) =>
      candidates.filter(({ property }) => isSameName(property, name)).sort((a, b) => isThere(b) - isThere(a)),
    )
    .find((matches) => matches.length > 0)?.[0];
  const isInt64 = /BSON\\Int64/.test(trouble.message) && trip.hasCodec;
  const lacksKey = /^Undefined array key/.test(trouble.message);
  const mayBeGuess = lacksKey ? trip.hasGuessedArray : trip.hasGuess;
  const held = named && entryAt(named.object, named.property)?.[1];
  // No object has a value for it, so the database may be meant to supply one.
  const isOnlyRead =
    lacksKey && !!named && !held && !application.known(named.object.className)?.isGiven(named.property);
  return finding(
    {
      law: 'readable',
      level: isInt64 ? 'warn' : mayBeGuess || isOnlyRead ? 'doubt' : 'fail',
      owner: named?.object.className ?? written.state.className,
      property: named?.property,
      error: application.describe(trouble),
      hint: hintForTrouble(trouble, held, trip),
      ...(isOnlyRead && {
        doubt: `Nothing sets $${named.property} but reading. If an aggregation or an update supplies it, add ${written.state.className}::class => ['skip' => 'why'] to the settings.`,
      }),
    },
    `${trouble.type} ${place?.file ?? ''}:${place?.line ?? ''}`,
  );
}

/** Law 1, for a hook that hung or ended PHP. */
export function hookBreakdown(owner: string, action: 'written' | 'read', { cause }: Breakdown, why: string): Finding {
  const hint = {
    hang: 'Look for a loop that does not end, or a wait for a server. If the class is only slow, give a larger --timeout.',
    crash: 'Look for exit(), die(), or a method that calls itself without end. To refuse a value, throw an exception.',
    protocol: 'This command needs standard output for itself. Use echo or STDERR, and leave the output buffers alone.',
  }[cause];
  return finding({ law: 'readable', level: 'fail', owner, error: `While it was ${action}, ${why}`, hint }, cause);
}
