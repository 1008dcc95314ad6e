import type { Loaded, Read } from '../documents/reader.js';
import { preventsPass } from '../verdict.js';
import { circumstancesOfRecipe, missedLibraryIn } from './circumstances.js';
import { keysOf, type StateDifference } from './differences.js';
import { freshValueIn, nameOf, type Varying } from './fresh-values.js';
import type { Finding } from './laws.js';
import { readingFinding, rewritingFinding } from './readable.js';
import { changedFields, documentChanges, keepsMeaning } from './same-document.js';
import { changedProperties, stateChange } from './same-state.js';
import { changeByWriting } from './steady.js';
import type { Trip } from './trip.js';
import { listsAsDocuments, repeatedKeys } from './well-formed.js';
import { objectionOf } from './writable.js';

export interface LawResults {
  readonly findings: readonly Finding[];
  /** The fields that were not compared, because writing makes their values. */
  readonly leftOut: readonly string[];
}

/** The document can be read, and then written. */
function judgeReading(trip: Trip, read: Read): Finding[] {
  if (read.kind === 'unread') return [readingFinding(read.phpError, trip)];
  const { rewritten } = read;
  return 'phpError' in rewritten
    ? [rewritingFinding(rewritten.phpError, trip)]
    : repeatedKeys(rewritten.document, trip);
}

/** All the ways in which one object that was written and read breaks the laws. */
export function judgeRoundTrip(trip: Trip, read: Read, varying: Varying): LawResults {
  const { objection } = trip.written;
  const ofWriting = [
    ...(objection ? [objectionOf(objection, trip.reading.className)] : []),
    ...listsAsDocuments(trip),
    ...repeatedKeys(trip.stored, trip),
  ];
  const { findings: changes = [], leftOut = [] } = read.kind === 'loaded' ? compare(trip, read, varying) : {};
  const ofReading = [...changes, ...judgeReading(trip, read)]
    // A list that became a document does not come back as a list either, which is the same bug.
    .filter(
      ({ owner, property }) =>
        !ofWriting.some((each) => property && each.property === property && each.owner === owner),
    )
    // Another state explains why the object can't be written again.
    .filter(({ law, error }) => !(law === 'same-document' && error && changes.some(isLossOfState)))
    .map((each) => ({ ...each, circumstances: each.circumstances.concat(missedLibraryIn(trip) ?? []) }));
  const findings = [...ofWriting, ...ofReading].map((each) => ({
    ...each,
    circumstances: [...each.circumstances, ...circumstancesOfRecipe(trip.written.recipe)],
  }));
  return { findings, leftOut };
}

function compare(trip: Trip, { state, rewritten }: Loaded, varying: Varying): LawResults {
  const { written } = trip;
  const again = 'document' in rewritten ? rewritten : undefined;
  const fields = again ? changedFields(again.document, trip) : [];
  const leftOut = fields.flatMap(({ steps }) => varying.ofClass.leftOutAround(keysOf(steps)) ?? []);
  const ofDocument = documentChanges(fields, varying, trip);
  const isRewrittenAlike = !!again && ofDocument.length === 0;

  const onReading = changedProperties(written.state, state, trip);
  const stateAfter = again?.stateAfter ?? state;
  // The object was compared as it is after a write, so a cache that writing fills may be empty until the next.
  const [onRewriting, lasting] =
    stateAfter === state
      ? [[], onReading]
      : [changedProperties(state, stateAfter, trip), changedProperties(written.state, stateAfter, trip)];
  const ofState = onReading.filter(isAmong(lasting)).flatMap((difference) => {
    const fresh = difference.after && freshValueIn(difference.before, difference.after, written, varying);
    if (!fresh) return stateChange(difference, isRewrittenAlike, trip);
    if (fresh.keys.includes('_id')) return [];
    leftOut.push(nameOf(fresh.keys));
    const isRenewed = fields.some(({ before }) => before === fresh.value);
    return changeByWriting(difference, isRenewed, trip);
  });
  const ofSaving = onRewriting
    .filter((difference) => !isAmong(onReading)(difference))
    .flatMap((difference) => changeByWriting(difference, true, trip));

  const findings = [...ofState, ...ofSaving];
  if (ofState.length === 0) return { findings: [...findings, ...ofDocument], leftOut };
  // Another state explains another document, but a harmless change of state explains only a harmless one.
  const unexplained = ofState.some(isLossOfState) ? [] : fields.filter((each) => !keepsMeaning(each));
  return { findings: [...findings, ...documentChanges(unexplained, varying, trip)], leftOut };
}

function isLossOfState(finding: Finding): boolean {
  return finding.law === 'same-state' && preventsPass(finding);
}

/** Whether one of the others is at the same place, around it or inside it. */
function isAmong(others: readonly StateDifference[]): (difference: StateDifference) => boolean {
  return ({ steps }) =>
    others.some((other) => steps.every(({ key }, index) => (other.steps[index]?.key ?? key) === key));
}
