import { closest } from 'fastest-levenshtein';
import { entryAt, isContainer, type ObjectValue, type Value } from '../../../../vectors/value.js';
import { quote } from '../../../show/bson-text.js';
import { phpString } from '../../../show/php-literals.js';
import { finding } from '../../laws/laws.js';
import { shortName } from '../../source/declarations.js';
import { isSameName } from '../../source/names.js';
import { ANY_KEY, typeOf } from '../layout.js';
import type { Loss } from '../losses.js';
import type { TodaysClass } from '../todays-class.js';
import { OR_MIGRATE, readingHookOf, readingPlaceOf, type StoredFinding } from './stored-finding.js';

export function lossFinding(loss: Loss, stored: ObjectValue, saved: ObjectValue, today: TodaysClass): StoredFinding {
  const { path, before, after } = loss;
  const [{ owner }, field, type] = [path, path.keys.join('.'), typeOf(before)];
  const advice = `${shortName(owner)} refuses other values in ${quote(field)}, so the command can't tell whether a save keeps this one. If it does, list the class in a baseline, or 'ignore' the field in the settings.`;
  const circumstances = [
    loss.fate === 'cut' && ({ name: 'cut-on-moving' } as const),
    loss.fate === 'unknown' && ({ name: 'others-refused', advice } as const),
  ];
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
  if (loss.fate === 'unknown')
    return [` with a value that ${name} reads, and does not save as it is.`, `Write all of it back, ${orElse}`];
  if (loss.fate === 'cut')
    return [`, of which ${name} moves only a part. The next save erases the rest.`, `Keep its end too, ${orElse}`];
  if (keys[0] === '_id')
    return [', which a save changes. MongoDB refuses that.', 'Write back the very _id that was read.'];
  if (after || path.keys.at(-1) === ANY_KEY)
    return [
      ` with a value that ${name} does not keep. The next save replaces it.`,
      `Several values are saved as the same one, so look for a default, a cast or rounding. Give each old value a result of its own, ${orElse}`,
    ];
  const hook = readingHookOf(path.owner, today);
  if (path.keys.length > 1 || (hook && today.application.files.codeOf(hook).includes(phpString(key))))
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

function valueAt(container: Value | undefined, key: string): Value | undefined {
  return container && isContainer(container) ? entryAt(container, key)?.[1] : undefined;
}
