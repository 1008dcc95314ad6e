import { closest } from 'fastest-levenshtein';
import type { Place } from '../../../vectors/exchange.js';
import { entryAt, isContainer, valuesIn, type ObjectValue, type Value } from '../../../vectors/value.js';
import { quote, treeText } from '../../show/bson-text.js';
import { phpString } from '../../show/php-literals.js';
import type { Application } from '../application.js';
import { hindranceIn, missedLibraryIn } from '../laws/circumstances.js';
import { hintForBreakdown } from '../laws/hints.js';
import { finding, type Finding } from '../laws/laws.js';
import { identityOf } from '../laws/readable.js';
import { persistableAt } from '../laws/same-document.js';
import { examplesAdvice } from '../obstacle.js';
import { isBreakdown, type Trouble } from '../php-process.js';
import { methodOf, shortName, type Signature } from '../source/declarations.js';
import { isSameName } from '../source/names.js';
import type { PhpClass } from '../source/php-class.js';
import { keyMissedIn } from './discretion.js';
import { ANY_KEY, typeOf } from './layout.js';
import type { Loss } from './losses.js';
import type { TodaysClass } from './todays-class.js';
import { isPersistable, type Absence } from './todays-classes.js';

// What is said of a stored document that breaks a law. None of it has a stored value but `before` and `after`.

export interface StoredFinding extends Finding {
  /** What follows "3 of 10 documents". */
  readonly what: string;
  /** That of the field. */
  readonly type?: string;
  /** The file and the line in the hook. */
  readonly hook?: string;
}

const OR_MIGRATE = 'or migrate the documents first.';

/** For a document that threw, warned, hung or ended PHP when it was read, or when it was saved again. */
export function troubleFinding(
  trouble: Trouble,
  step: 'read' | 'saved again',
  stored: ObjectValue,
  today: TodaysClass,
): StoredFinding {
  const { application, reading } = today;
  const { owner, part, place } = hookIn(trouble, step, stored, today);
  const line = place ? (application.files.linesOf(place.file)[place.line - 1] ?? '') : '';
  const missed = keyMissedIn(trouble);
  const onLine = [...line.matchAll(/(?:\[|->get\()['"]([^'"]+)['"]/g)].map(([, key = '']) => key);
  const named = onLine.find((key) => trouble.message.split(/\W+/).some((word) => isSameName(word, key)));
  const field = step === 'read' ? (missed ?? named ?? (new Set(onLine).size === 1 ? onLine[0] : undefined)) : undefined;
  const value = field === undefined || missed !== undefined ? undefined : entryAt(part, field)?.[1];
  const type = value && typeOf(value);
  const subject = `${shortName(owner)} can't ${step === 'read' ? 'read' : 'save again'}`;
  const fields = {
    law: step === 'read' ? 'loads' : 'no-loss',
    ...{ owner, field, error: application.describe(trouble) },
    circumstances: [hindranceIn(trouble), missedLibraryIn({ application, reading, stored })],
    hint: hintForTrouble(trouble, step),
  } as const;
  const what =
    field === undefined || (missed === undefined && !value)
      ? `have something that ${subject}.`
      : missed === undefined
        ? `have ${quote(field)} (${type}) with a value that ${subject}.`
        : `have no ${quote(field)}, which ${shortName(owner)} needs for reading.`;
  return { ...finding(fields, identityOf(trouble, owner)), what, type, hook: place && placeText(place, application) };
}

/** The innermost hook that the trouble went through, with its class and that class's part of the document. */
function hookIn(
  { places }: Trouble,
  step: string,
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

function hookOf({ declared }: PhpClass, step: string): Signature | undefined {
  const names = step === 'read' ? ['bsonUnserialize', 'decode'] : ['bsonSerialize', 'encode'];
  return names.map((name) => methodOf(declared, name)).find(Boolean);
}

function hintForTrouble(trouble: Trouble, step: string): string {
  const missed = keyMissedIn(trouble);
  if (isBreakdown(trouble)) return hintForBreakdown(trouble);
  if (step !== 'read') return `Let reading give the object all that writing needs, ${OR_MIGRATE}`;
  if (missed !== undefined) return `Give it a default, as in $data[${phpString(missed)}] ?? …, ${OR_MIGRATE}`;
  return /valid backing value/.test(trouble.message)
    ? `The enum has no case for it. Keep the case, or turn the old value into a new one before from(), ${OR_MIGRATE}`
    : `Let reading accept the old form too, ${OR_MIGRATE}`;
}

export function absenceFinding(
  name: string,
  absence: Absence,
  part: ObjectValue,
  application: Application,
): StoredFinding {
  const successor = absence === 'late alias' ? application.known(name)?.name : successorOf(name, part, application);
  const alias = `class_alias(\\${successor ?? 'NewName'}::class, ${phpString(name)})`;
  const place = `in a file that every request loads, such as one under "files" in composer.json, and not in the class's own`;
  const [why, hint] = {
    gone: [
      'there is no such class',
      `${successor ? `Its likeliest new name is ${successor}. If so` : 'If it has a new name'}, call ${alias} ${place}, ${OR_MIGRATE} ` +
        'If the class still exists, name its file too, or load it with --bootstrap.',
    ],
    'late alias': ['that alias exists only once its class has been loaded', `Call ${alias} ${place}.`],
    'not Persistable': ['that is no concrete Persistable class', `Make it one again, ${OR_MIGRATE}`],
  }[absence] as [string, string];
  const what = `have ${name} as a __pclass, and ${why}. PHP then gives a plain document in silence.`;
  return { ...finding({ law: 'pclass-exists', owner: name, hint }), what };
}

/** The class of the run that has the same short name, or else the properties that are most like the fields. */
export function successorOf(name: string, { entries }: ObjectValue, application: Application): string | undefined {
  const fields = entries.map(([key]) => key).filter((key) => !/^(_id|__pclass)$/.test(key));
  const scored = application.files.candidates.flatMap((candidate) => {
    const phpClass = application.known(candidate);
    if (!phpClass || !isPersistable(phpClass)) return [];
    const properties = phpClass.comparedProperties.filter((property) => !isSameName(property, 'id'));
    const shared = fields.filter((field) => properties.some((property) => isSameName(property, field))).length;
    const likeness = shared / (fields.length + properties.length - shared || 1);
    return { candidate, score: likeness + Number(shortName(candidate) === shortName(name)) };
  });
  const best = Math.max(...scored.map(({ score }) => score));
  const likeliest = scored.filter(({ score }) => score === best).map(({ candidate }) => candidate);
  return best > 0 ? closest(name, likeliest) : undefined;
}

/** `isSure` is false if no object of the class was built, to show that it always has the property. */
export function uninitialisedFinding(
  owner: string,
  property: string,
  isSure: boolean,
  today: TodaysClass,
): StoredFinding {
  const advice = `No ${owner} was built, to show whether each has $${property}. ${examplesAdvice(owner)}`;
  const hint = `The constructor does not run on reading. Always assign it, with ?? and a default, ${OR_MIGRATE}`;
  return {
    ...finding({ law: 'initialised', owner, property, circumstances: [!isSure && { name: 'unbuilt', advice }], hint }),
    what: `have nothing that sets $${property}, so any use of it throws an Error.`,
    hook: readingPlaceOf(owner, today),
  };
}

export function lossFinding(loss: Loss, stored: ObjectValue, saved: ObjectValue, today: TodaysClass): StoredFinding {
  const { path, before, after } = loss;
  const [{ owner }, field, type] = [path, path.keys.join('.'), typeOf(before)];
  const circumstances = [loss.isCut && ({ name: 'cut-on-moving' } as const)];
  const [fate, hint] = fateOf(loss, stored, saved, today);
  return {
    ...finding({ law: 'no-loss', owner, field, change: { before, after }, circumstances, hint }, `${owner} ${field}`),
    ...{ what: `have ${quote(field)} (${type})${fate}`, type, hook: readingPlaceOf(owner, today) },
  };
}

function fateOf(loss: Loss, stored: ObjectValue, saved: ObjectValue, today: TodaysClass): [fate: string, hint: string] {
  const { keys, path, after } = loss;
  const [name, key = ''] = [shortName(path.owner), path.keys.findLast((each) => each !== ANY_KEY)];
  // Ignoring a property would end its round trips too.
  const isProperty = today.application.known(path.owner)?.comparedProperties.some((each) => isSameName(each, key));
  const ignoring = `add ${path.owner}::class => ['ignore' => [${phpString(key)} => 'why']] to the settings`;
  const orElse = `${OR_MIGRATE} If it is meant to go, ${isProperty ? 'list this in a baseline' : ignoring}.`;
  if (loss.isCut)
    return [`, of which ${name} moves only a part. The next save erases the rest.`, `Keep its end too, ${orElse}`];
  if (keys[0] === '_id')
    return [', which a save changes. MongoDB refuses that.', 'Write back the very _id that was read.'];
  if (after || path.keys.at(-1) === ANY_KEY)
    return [
      ` with a value that ${name} does not keep. The next save replaces it.`,
      `Several values are saved as the same one, so look for a default, a cast or rounding. Give each old value a result of its own, ${orElse}`,
    ];
  const hook = readingHookOf(path.owner, today);
  const lines = hook ? today.application.files.linesOf(hook.doc.file).slice(hook.doc.line - 1, hook.lastLine) : [];
  if (path.keys.length > 1 || lines.some((line) => line.includes(phpString(key))))
    return [`, which ${name} does not write back. The next save erases it.`, `Read it and write it, ${orElse}`];
  const fieldsBeside = (document: Value): Map<string, Value> => {
    const parent = keys.slice(0, -1).reduce<Value | undefined>(valueAt, document);
    return new Map(parent && isContainer(parent) ? parent.entries : []);
  };
  const [old, now] = [fieldsBeside(stored), fieldsBeside(saved)];
  const added = [...now.keys()].filter((each) => today.layout.hasName(each) && !old.has(each));
  const successor = added.length > 0 ? closest(key, added) : undefined;
  const orNull = now.get(successor ?? '')?.kind === 'null' ? ' ?? null' : '';
  const read = successor === undefined ? 'it' : `$data[${phpString(successor)}] ?? $data[${phpString(key)}]${orNull}`;
  return [`, which ${name} no longer reads. The next save erases it.`, `Read ${read}, ${orElse}`];
}

export function valueText(value: Value | undefined): string {
  return value ? treeText(value) : 'missing';
}

function valueAt(container: Value | undefined, key: string): Value | undefined {
  return container && isContainer(container) ? entryAt(container, key)?.[1] : undefined;
}

function readingHookOf(owner: string, { application, name, reading }: TodaysClass): Signature | undefined {
  const phpClass = application.known(owner === reading.className ? name : owner);
  return phpClass && hookOf(phpClass, 'read');
}

function readingPlaceOf(owner: string, today: TodaysClass): string | undefined {
  const hook = readingHookOf(owner, today);
  return hook && placeText(hook.doc, today.application);
}

function placeText({ file, line }: Place, application: Application): string {
  return application.files.withOwnPaths(`${file}:${line}`);
}
