import { hash } from 'node:crypto';
import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { writeBson } from '../../../vectors/bson/write-bson.js';
import { findDifference } from '../../../vectors/difference.js';
import { isContainer, mapValues, PCLASS, stdClass, valuesIn, withoutKey } from '../../../vectors/value.js';
import type { Container, ObjectValue, Value } from '../../../vectors/value.js';
import { eachElement } from '../../implementations/server/wire.js';
import { skimDocuments } from '../documents/reader.js';
import { likenessOf } from '../laws/circumstances.js';
import { differences, keysOf } from '../laws/differences.js';
import { isBlank, VaryingFields } from '../laws/fresh-values.js';
import { instantOf, mayHoldClock } from '../laws/times.js';
import { isSameName } from '../source/names.js';
import { ANY_KEY, idOf, typeOf, type FieldPath } from './layout.js';
import { distantOf, neighboursOf } from './neighbours.js';
import type { TodaysClass } from './todays-class.js';

/** After so many values that fared alike in one field, the next is taken to fare as most of them did. */
const MAX_VALUES = 1000;
const MAX_TRIALS = 10_000;

/** A value of a stored document that the saved one does not have in its place. */
export interface MovedValue {
  /** From the root. */
  readonly keys: readonly string[];
  readonly path: FieldPath;
  readonly before: Value;
  readonly after: Value | undefined;
}

export interface Loss extends MovedValue {
  readonly fate: Exclude<Fate, 'kept'>;
  /** A later document may show that the class takes notice of the field after all. */
  readonly isCleared?: () => boolean;
}

/**
 * A value that is `cut` has moved, and only a part of it has arrived. Its fate is `unknown` if the class refused other
 * values in its place, and nothing else shows that it is kept.
 */
const FATES = ['kept', 'cut', 'lost', 'unknown'] as const;

type Fate = (typeof FATES)[number];

/** What became of each value that was tried in one field. */
interface FieldTrial {
  readonly byValue: Map<string, Fate>;
  readonly counts: Record<Fate, number>;
}

/**
 * Finds what a load and a save lose. A value that is gone or changed may have moved or been converted, so the class is
 * asked again with another in its place. The value is lost if the same is saved, since nothing can then bring it back.
 */
export class Losses {
  readonly #trials = new Map<string, FieldTrial>();

  constructor(private readonly today: TodaysClass) {}

  /** Only the fields of the root that `touched` names are compared. */
  async in(stored: ObjectValue, saved: ObjectValue, touched: ReadonlySet<string>): Promise<Loss[]> {
    const { layout } = this.today;
    const losses: Loss[] = [];
    const partOf = ({ entries }: ObjectValue): Value => stdClass(entries.filter(([key]) => touched.has(key)));
    for (const { steps, before, after } of differences(partOf(stored), partOf(saved), () => true)) {
      const keys = keysOf(steps);
      if (!before || (keys[0] === '_id' && isSameNumber(before, after))) continue;
      // That spares asking for each value inside. A single value may be in both by chance, as a default is.
      if (keys[0] !== '_id' && isContainer(before) && hasArrived(before, stored, saved)) continue;
      const path = steps.reduce(
        (outer, { container, key }, depth) => layout.step(depth > 0 ? layout.inside(container, outer) : outer, key),
        layout.root,
      );
      const change = { keys, path, before, after };
      if (keys[0] === '_id') losses.push({ ...change, fate: 'lost' });
      else losses.push(...(await this.#lostOf(change, stored, saved)));
    }
    return losses;
  }

  async #lostOf(change: MovedValue, stored: ObjectValue, saved: ObjectValue): Promise<Loss[]> {
    const { keys, path, before, after } = change;
    if (!holdsValue(before) || likenessOf(before, after) || this.#isMeant(change)) return [];
    const trial = this.#trialOf(change);
    const fate = await this.#fateOf(change, trial, stored);
    const isCleared = (): boolean => isOfField(change) && trial.counts.kept + trial.counts.cut > 0;
    if (fate === 'cut') return [{ ...change, fate }];
    const isInDoubt = fate === 'unknown' && !isContainer(before) && !hasArrived(before, stored, saved);
    if ((fate === 'lost' || isInDoubt) && !isCleared()) return [{ ...change, fate, isCleared }];
    if (!isContainer(before)) return [];
    const { layout } = this.today;
    const losses: Loss[] = [];
    for (const [key, value] of withoutKey(before, PCLASS).entries) {
      const inner = { keys: [...keys, key], path: layout.step(path, key) };
      losses.push(...(await this.#lostOf({ ...inner, before: value, after: undefined }, stored, saved)));
    }
    return losses;
  }

  /** The settings ignore it, or it is a time that each save moves on. */
  #isMeant({ path, before, after }: MovedValue): boolean {
    const ignored = Object.keys(this.today.application.known(path.owner)?.declared.settings.ignore ?? {});
    if (ignored.some((name) => path.keys.some((key) => isSameName(name, key)))) return true;
    return before.kind === after?.kind && mayHoldClock(after) && !(instantOf(after) < instantOf(before));
  }

  #trialOf(change: MovedValue): FieldTrial {
    const { path, before, after } = change;
    const result = isOfField(change)
      ? ''
      : !after || isBlank(after)
        ? 'blank'
        : after.kind + String(mayHoldClock(after));
    const key = `${idOf(path)} ${typeOf(before)} ${result}`;
    const trial = this.#trials.get(key) ?? { byValue: new Map(), counts: { kept: 0, cut: 0, lost: 0, unknown: 0 } };
    if (this.#trials.size < MAX_TRIALS) this.#trials.set(key, trial);
    return trial;
  }

  async #fateOf(change: MovedValue, { byValue, counts }: FieldTrial, stored: ObjectValue): Promise<Fate> {
    const only = FATES.find((each) => counts[each] === MAX_VALUES);
    if (only) return only;
    const digest = hash('sha256', writeBson(stdClass([['', change.before]])));
    const known = byValue.get(digest);
    if (known || byValue.size >= MAX_VALUES)
      return known ?? FATES.find((each) => counts[each] > MAX_VALUES / 2) ?? 'kept';
    const fate = await this.#ask(change, stored);
    byValue.set(digest, fate);
    counts[fate]++;
    return fate;
  }

  /** The document itself is read before and after the others, which shows the fields that vary by themselves. */
  async #ask(change: MovedValue, stored: ObjectValue): Promise<Fate> {
    const { application, reading, tried } = this.today;
    const { keys, before, after } = change;
    const isGone = isOfField(change) && !after;
    const [neighbours, distant] = [neighboursOf(before), isGone && distantOf(before)];
    const values = [...neighbours, ...(distant ? [distant] : []), ...(isGone ? [undefined] : [])];
    const documents = [stored, ...values.map((value) => withValueAt(stored, keys, value)), stored];
    const [first, ...others] = (await skimDocuments(application, documents.map(writeBson), reading)).map((read) =>
      read.kind === 'skimmed' && Buffer.isBuffer(read.rewritten) ? readBsonOrDamage(read.rewritten) : undefined,
    );
    const last = others[values.length];
    const varying = new VaryingFields(tried?.leftOut);
    if (first?.kind === 'object' && last?.kind === 'object') varying.learn(first, [last]);
    if (before.kind === after?.kind && varying.around(keys)) return 'kept';
    const results = values.map((_, at) => {
      if (!others[at]) return 'refused';
      const changes = [...differences(first, others[at], () => true)];
      return changes.some(({ steps }) => !varying.around(keysOf(steps))) ? 'other' : 'same';
    });
    if (!isOfField(change) && results.includes('same')) return 'lost';
    if (results.includes('other'))
      return distant && results[0] === 'same' && results[neighbours.length] === 'other' ? 'cut' : 'kept';
    // A class that takes only the values which it lists has given each its result on purpose.
    if (results.includes('refused'))
      return !results.includes('same') && this.today.spellsOut(before) ? 'kept' : 'unknown';
    return isOfField(change) ? 'lost' : 'kept';
  }
}

/** The fields of the root whose bytes a save changes. A replacement keeps an `_id` that the class does not write. */
export function touchedFields(stored: Buffer, saved: Buffer): Set<string> {
  const touched = new Set<string>();
  const written = new Map<string, Buffer>();
  for (const { key, whole } of eachElement(saved)) written.set(key, whole);
  for (const { key, whole } of eachElement(stored))
    if (!(written.get(key)?.equals(whole) ?? key === '_id')) touched.add(key);
  return touched;
}

/**
 * A field that is gone is kept if any of its values makes a difference, since a default may stand for the others. So is
 * one that became a bool. Anything else is judged value by value.
 */
function isOfField({ path, after }: MovedValue): boolean {
  return path.keys.at(-1) !== ANY_KEY && (!after || after.kind === 'bool');
}

/** Whether the saved document has the value as often as the stored one, in any place and any form. */
function hasArrived(value: Value, stored: ObjectValue, saved: ObjectValue): boolean {
  const isLike = (each: Value): boolean =>
    (each.kind === value.kind && !findDifference(value, each)) || !!likenessOf(value, each);
  return valuesIn(saved).filter(isLike).length >= valuesIn(stored).filter(isLike).length;
}

/** MongoDB takes these for one `_id`. */
function isSameNumber(before: Value, after: Value | undefined): boolean {
  return [before, after].every((each) => /^(int|float)/.test(each?.kind ?? '')) && !!likenessOf(before, after);
}

function holdsValue(value: Value): boolean {
  if (isContainer(value)) return value.entries.some(([key, each]) => key !== PCLASS && holdsValue(each));
  return value.kind === 'string' ? value.value !== '' : value.kind !== 'null' && value.kind !== 'undefined';
}

function withValueAt(container: Container, [key = '', ...rest]: readonly string[], value?: Value): Container {
  if (rest.length === 0 && !value) return withoutKey(container, key);
  return mapValues(container, (each, own) =>
    own !== key ? each : rest.length > 0 && isContainer(each) ? withValueAt(each, rest, value) : (value ?? each),
  );
}
