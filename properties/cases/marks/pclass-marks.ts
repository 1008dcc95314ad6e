import { takes } from '../../../vectors/calls.js';
import type { ClassInfo } from '../../../vectors/class-table.js';
import { pclassName } from '../../../vectors/pclass.js';
import { PCLASS, PCLASS_SUBTYPE, type Entry } from '../../../vectors/value.js';
import type { Marks } from './marks.js';
import { isReservedName, type Setting } from './type-map-marks.js';

/** Marks what the `__pclass` fields of one document exercise, and returns the class that they pick, if they do. */
export function markPclass(
  entries: readonly Entry[],
  mapping: Setting['mapping'],
  isRoot: boolean,
  marks: Marks,
): ClassInfo | undefined {
  let picked: ClassInfo | undefined;
  for (const entry of entries) {
    if (entry[0] !== PCLASS) {
      const value = entry[1];
      const looksLikeOne = value.kind === 'binary' && value.subtype === PCLASS_SUBTYPE && /pclass/i.test(entry[0]);
      if (looksLikeOne) marks.key('decode/pclass/other-key', entry);
      continue;
    }
    const info = persistableNamedBy(entry, marks);
    if (!info) {
      if (mapping === 'class') marks.key('decode/pclass/keeps-class', entry);
      if (picked) marks.undecided(entry, 'key');
    } else if (mapping === 'array' || mapping === 'object' || mapping === 'bson') {
      marks.key(`decode/pclass/under-${mapping}`, entry);
    } else if (takes(marks.limits.via, 'reply', 'own command')) {
      marks.key('decode/reply/pclass', entry);
      marks.undecided(entry, 'key');
    } else {
      marks.key(isRoot ? 'decode/pclass/root' : 'decode/pclass/nested', entry);
      if (mapping === 'class') marks.key('decode/pclass/overrides-class', entry);
      if (entry !== entries[0]) marks.key('decode/pclass/position', entry);
      if (info.parent || /\W/.test(info.name)) marks.key('decode/pclass/class-name', entry);
      if (picked) marks.key('decode/pclass/duplicate', entry);
      picked = info;
    }
  }
  return picked;
}

function persistableNamedBy(entry: Entry, marks: Marks): ClassInfo | undefined {
  const name = pclassName(entry);
  const info = name === undefined ? undefined : marks.limits.classes.find(name);
  if (info?.declaration.needs) marks.need(info.declaration.needs, entry, 'key');
  const isPersistable = info?.interfaces.has('Persistable');
  if (isPersistable && info?.kind === 'class') {
    if (info.name !== name) marks.key('decode/pclass/spelling', entry);
    return info;
  }
  if (name === undefined)
    marks.key(entry[1].kind === 'binary' ? 'decode/pclass/subtype' : 'decode/pclass/not-binary', entry);
  else if (isReservedName(name)) marks.key('decode/pclass/reserved-name', entry);
  else if (!info) marks.key('decode/pclass/missing-class', entry);
  else marks.key(isPersistable ? 'decode/pclass/not-instantiable' : 'decode/pclass/not-persistable', entry);
  return undefined;
}
