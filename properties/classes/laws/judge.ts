import type { Value } from '../../../vectors/value.js';
import type { Read } from '../store.js';
import { FreshValues } from './fresh-values.js';
import type { Finding } from './laws.js';
import { hookBreakdown, troubleReading } from './readable.js';
import { documentChanges, troubleRewriting } from './same-document.js';
import { stateChanges } from './same-state.js';
import type { Trip } from './trip.js';
import { listsAsDocuments, repeatedKeys } from './well-formed.js';

/** All the ways in which one object, read in one way, breaks the laws. */
export function findingsOf(trip: Trip, read: Read): Finding[] {
  const { application, written } = trip;
  const ofWriting = [...listsAsDocuments(trip), ...repeatedKeys(written.document, trip)];
  if (read.kind === 'breakdown') {
    const why = `PHP ${application.files.withOwnPaths(read.message)}`;
    return [...ofWriting, hookBreakdown(written.state.className, 'read', read, why)];
  }
  // A list that became a document does not come back as a list either, which is the same bug.
  const isNews = ({ owner, property }: Finding): boolean =>
    !ofWriting.some((each) => each.owner === owner && each.property === property);
  if (read.kind === 'trouble') return [...ofWriting, ...[troubleReading(read.trouble, trip)].filter(isNews)];
  const fresh = new FreshValues(written);
  const ofRewriting =
    'document' in read ? documentChanges(read.document, fresh, trip) : [troubleRewriting(read.troubleWriting, trip)];
  const changesIn = (state: Value): Finding[] => stateChanges(state, fresh, ofRewriting.length === 0, trip);
  // The object was compared as it is after a write, so a cache that writing fills may be empty until the next.
  const lasting = 'stateAgain' in read && read.stateAgain && changesIn(read.stateAgain).map(({ place }) => place);
  const ofState = changesIn(read.state).filter(({ place }) => !lasting || lasting.includes(place));
  return [
    ...ofWriting,
    // Another state explains another document.
    ...(ofState.length > 0 ? ofState : ofRewriting).filter(isNews),
    ...('document' in read ? repeatedKeys(read.document, trip) : []),
  ];
}
