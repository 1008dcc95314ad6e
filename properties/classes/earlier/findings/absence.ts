import { closest } from 'fastest-levenshtein';
import { type ObjectValue } from '../../../../vectors/value.js';
import { phpString } from '../../../show/php-literals.js';
import type { Application } from '../../application.js';
import { finding } from '../../laws/laws.js';
import { shortName } from '../../source/declarations.js';
import { isSameName } from '../../source/names.js';
import { isPersistable, type Absence } from '../todays-classes.js';
import { OR_MIGRATE, type StoredFinding } from './stored-finding.js';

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
function successorOf(name: string, { entries }: ObjectValue, application: Application): string | undefined {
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
