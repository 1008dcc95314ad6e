import type { Place } from '../../../../vectors/exchange.js';
import { entryAt, valuesIn, type ObjectValue } from '../../../../vectors/value.js';
import { quote } from '../../../show/bson-text.js';
import { phpString } from '../../../show/php-literals.js';
import { hindranceIn, missedLibraryIn } from '../../laws/circumstances.js';
import { hintForBreakdown } from '../../laws/hints.js';
import { finding } from '../../laws/laws.js';
import { identityOf } from '../../laws/readable.js';
import { persistableAt } from '../../laws/same-document.js';
import { isBreakdown, type PhpError } from '../../php-process.js';
import { shortName, type Signature } from '../../source/declarations.js';
import { isSameName } from '../../source/names.js';
import { keyMissedIn } from '../discretion.js';
import { typeOf } from '../layout.js';
import type { TodaysClass } from '../todays-class.js';
import { hookOf, OR_MIGRATE, placeText, type Stage, type StoredFinding } from './stored-finding.js';

/**
 * For a document that threw, warned, hung or ended PHP when it was read, or when it was saved again. `phpError` has no
 * stored value, so that `error` is all that --verbose changes.
 */
export function errorFinding(
  phpError: PhpError,
  error: string,
  step: Stage,
  stored: ObjectValue,
  today: TodaysClass,
): StoredFinding {
  const { application, reading } = today;
  const { owner, part, place } = hookIn(phpError, step, stored, today);
  const line = place ? (application.files.linesOf(place.file)[place.line - 1] ?? '') : '';
  const missed = keyMissedIn(phpError);
  const onLine = [...line.matchAll(/(?:\[|->get\()['"]([^'"]+)['"]/g)].map(([, key = '']) => key);
  const named = onLine.find((key) => phpError.message.split(/\W+/).some((word) => isSameName(word, key)));
  const field = step === 'read' ? (missed ?? named ?? (new Set(onLine).size === 1 ? onLine[0] : undefined)) : undefined;
  const value = field === undefined || missed !== undefined ? undefined : entryAt(part, field)?.[1];
  const type = value && typeOf(value);
  const subject = `${shortName(owner)} can't ${step === 'read' ? 'read' : 'save again'}`;
  const fields = {
    law: step === 'read' ? 'loads' : 'no-loss',
    ...{ owner, field, error },
    circumstances: [hindranceIn(phpError), missedLibraryIn({ application, reading, stored })],
    hint: hintForError(phpError, step),
  } as const;
  const what =
    field === undefined || (missed === undefined && !value)
      ? `have something that ${subject}.`
      : missed === undefined
        ? `have ${quote(field)} (${type}) with a value that ${subject}.`
        : `have no ${quote(field)}, which ${shortName(owner)} needs for reading.`;
  return { ...finding(fields, identityOf(phpError, owner)), what, type, hook: place && placeText(place, application) };
}

/** The innermost hook that the error went through, with its class and that class's part of the document. */
function hookIn(
  { places }: PhpError,
  step: Stage,
  stored: ObjectValue,
  { application, name, reading }: TodaysClass,
): { owner: string; part: ObjectValue; place?: Place } {
  const parts = valuesIn(stored).filter((value) => value.kind === 'object');
  const owners = parts.flatMap((part) => {
    const phpClass = application.known((part === stored ? name : persistableAt(part)) ?? '');
    return phpClass ? { phpClass, part } : [];
  });
  for (const place of places) {
    const isAround = (hook: Signature | undefined): boolean =>
      hook?.doc.file === place.file && hook.doc.line <= place.line && place.line <= hook.lastLine;
    const found = owners.find(({ phpClass }) => isAround(hookOf(phpClass, step)));
    if (found)
      return { owner: found.part === stored ? reading.className : found.phpClass.name, part: found.part, place };
  }
  return { owner: reading.className, part: stored, place: places.at(-1) };
}

function hintForError(phpError: PhpError, step: Stage): string {
  const missed = keyMissedIn(phpError);
  if (isBreakdown(phpError)) return hintForBreakdown(phpError);
  if (step !== 'read') return `Let reading give the object all that writing needs, ${OR_MIGRATE}`;
  if (missed !== undefined) return `Give it a default, as in $data[${phpString(missed)}] ?? …, ${OR_MIGRATE}`;
  return /valid backing value/.test(phpError.message)
    ? `The enum has no case for it. Keep the case, or turn the old value into a new one before from(), ${OR_MIGRATE}`
    : `Let reading accept the old form too, ${OR_MIGRATE}`;
}
