import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { entryAt, isPacked, PCLASS, transform, valuesIn, withoutKey } from '../../vectors/value.js';
import type { ObjectValue, Value } from '../../vectors/value.js';
import { quote, treeText } from '../show/bson-text.js';
import { phpKey, phpString } from '../show/php-literals.js';
import { phpSource } from '../show/php-source.js';
import { abridged, abridgedPair } from '../show/printable.js';
import type { Application } from './application.js';
import type { Written } from './documents/writer.js';
import { isDate, ownTextOf } from './laws/differences.js';
import { isNewId } from './laws/fresh-values.js';
import { CLASS_LAWS, type Finding } from './laws/laws.js';
import { persistableAt } from './laws/same-document.js';
import type { ClassProblem } from './report.js';
import type { Counterexample } from './tally.js';
import { isSameName } from './source/names.js';
import { adviceOnDoubt, levelOf, LEVELS } from './verdict.js';

export const MAX_TEXT = 300;
export const MAX_HINT = 1000;

/** A counterexample as text. */
export function problemOf({ finding, outcome }: Counterexample, application: Application): ClassProblem {
  const { error, change } = finding;
  const field = finding.field && abridged(finding.field, MAX_TEXT);
  const { written } = outcome;
  const { owner, property, path } = shownPlaceOf({ finding, outcome });
  const isOfState = !!finding.fromRoot;
  const missing = isOfState && !path?.endsWith(']') ? 'uninitialised' : 'missing';
  const text = (value: Value | undefined): string =>
    !value ? missing : isOfState ? stateText(value) : treeText(value);
  const [before, after] = change ? abridgedPair(text(change.before), text(change.after), MAX_TEXT) : [];
  const stored = written.kind === 'written' ? storedText({ ...finding, owner, property }, shownOf(written)) : undefined;
  return {
    ...brokenLawOf(finding),
    ...{ class: owner, property, path: path || undefined, field },
    build: application.codeOf(written.recipe).statements,
    ...{ stored: stored && abridged(stored, MAX_TEXT), before, after, error },
    hint: hintOf(finding),
    cause: causeOf(finding, application),
  };
}

export function brokenLawOf(finding: Finding): Pick<ClassProblem, 'level' | 'law' | 'sentence'> {
  return { level: levelOf(finding), law: finding.law, sentence: CLASS_LAWS[finding.law] };
}

/** How to settle a doubt comes first. */
export function hintOf(finding: Finding, afterwards = ''): string {
  const advice = adviceOnDoubt(finding);
  return abridged((advice ? `${advice} Otherwise: ${finding.hint}` : finding.hint) + afterwards, MAX_HINT);
}

/** For the `cause` of a problem. */
export function digestOf(parts: readonly string[]): string {
  return createHash('sha256').update(parts.join()).digest('hex').slice(0, 8);
}

/** The worst first. A failure of a property says all that another change, a doubt or a warning would. */
export function worthShowing(found: readonly Counterexample[]): Counterexample[] {
  const rankOf = ({ finding }: Counterexample): number => LEVELS.indexOf(levelOf(finding));
  const isOfDocument = ({ finding }: Counterexample): number => Number(finding.law === 'same-document');
  const shown: Counterexample[] = [];
  for (const each of found.toSorted((a, b) => rankOf(a) - rankOf(b) || isOfDocument(a) - isOfDocument(b))) {
    const { owner, property } = shownPlaceOf(each);
    const covers = (other: Counterexample): boolean =>
      shownPlaceOf(other).owner === owner &&
      shownPlaceOf(other).property === property &&
      (property !== undefined || other.finding.place === each.finding.place) &&
      (rankOf(other) !== rankOf(each) || (other.finding.law === 'same-state' && !!each.finding.change));
    // The same error may have been met once with a known property, and once without.
    const { error, place } = each.finding;
    const isRepeated =
      error !== undefined &&
      each.finding.property === undefined &&
      shown.some((other) => other.finding.place.startsWith(place));
    if (!isRepeated && !shown.some(covers)) shown.push(each);
  }
  return shown;
}

/** A guess: the same error, or the same hint about the same hook, which many classes may inherit. */
function causeOf(finding: Finding, application: Application): string {
  const { law, owner, error, hint } = finding;
  const hook = application.known(owner)?.hookThatReads?.doc;
  const where = /\([^()]*:\d+\)$/.exec(error ?? '')?.[0] ?? (hook ? `${basename(hook.file)}:${hook.line}` : owner);
  const withoutNames = hint.replace(/'\w*'|"[^"]*"|\$[\w>-]+|[\w\\]+::class/g, '');
  return digestOf([levelOf(finding), law, where, withoutNames]);
}

/** The document without the id that the insert made, which is another on each run. */
function shownOf({ sent, state }: Written): ObjectValue {
  const id = entryAt(sent, '_id')?.[1];
  return id && isNewId(id, state) ? withoutKey(sent, '_id') : sent;
}

/** A change that no held class shows by itself is the holder's, so it is named by the holder's property. */
function shownPlaceOf({ finding, outcome }: Counterexample): {
  owner: string;
  property?: string;
  path?: string;
} {
  return finding.fromRoot ? { owner: outcome.written.recipe.className, ...finding.fromRoot } : finding;
}

/** The property's own field where that tells all, and else the document. */
function storedText({ law, owner, property, document: other }: Finding, document: ObjectValue): string {
  if (other) return treeText(other);
  const own = valuesIn(document).find((value) => value.kind === 'object' && persistableAt(value) === owner);
  const { entries } = own?.kind === 'object' ? own : document;
  const field = law === 'readable' ? undefined : entries.find(([key]) => isSameName(key, property ?? ''));
  const shown = transform(field?.[1] ?? document, (value) =>
    value.kind === 'object' ? withoutKey(value, PCLASS) : value,
  );
  return (field ? `${quote(field[0])}: ` : '') + treeText(shown);
}

/** An object of the application is shown with its properties, since no call need give exactly those. */
function stateText(value: Value): string {
  if (value.kind === 'ancestor') return '(an object around it)';
  if (value.kind !== 'object' && value.kind !== 'array') return phpSource(value);
  if (value.kind === 'object' && isDate(value)) return `new DateTimeImmutable(${phpString(ownTextOf(value))})`;
  const isList = value.kind === 'array' && isPacked(value.entries);
  const key = (name: string): string => (isList ? '' : `${phpKey(name)} => `);
  const entries = `[${value.entries.map(([name, each]) => key(name) + stateText(each)).join(', ')}]`;
  if (value.kind === 'array') return entries;
  if (value.className === 'Stringable' && value.data) return `an object with the text ${stateText(value.data)}`;
  if (value.className === 'stdClass') return `(object) ${entries}`;
  return value.data ? `new ${value.className}(${stateText(value.data)})` : `${value.className} with ${entries}`;
}
