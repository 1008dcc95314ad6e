import { readBsonOrDamage } from '../../../vectors/bson/read-bson.js';
import { sortedFlags } from '../../../vectors/difference.js';
import { pclassName } from '../../../vectors/pclass.js';
import { someValue, type Entry, type ObjectValue, type Value } from '../../../vectors/value.js';
import type { Marks, Site } from './marks.js';

/**
 * Marks the features that an adapter needs for this tree, and whatever no adapter could build.
 * Unlike the rules, these count even where the codec never looks: in a private property, or in raw bytes.
 */
export function markFeatures(
  value: Value,
  site: Site,
  marks: Marks,
  enclosingObjects = 0,
  enclosingReferences = 0,
): void {
  if (value.reference) marks.need('references', site);
  if (value.reference && value.kind !== 'ancestor') enclosingReferences++;
  switch (value.kind) {
    case 'array':
      return markEntries(value.entries, marks, enclosingObjects, enclosingReferences);
    case 'object':
      if (value.className !== 'stdClass') markInstance(value, site, marks);
      if (value.shared) marks.need('shared-objects', site);
      if (value.shared && someValue(value, ({ kind }) => kind === 'ancestor')) marks.undecided(site);
      for (const entry of value.entries) {
        if (!entry[0].startsWith('\0')) continue;
        // Only a cast to stdClass can make such a property.
        marks.need('php-classes', entry, 'key');
        if (value.className !== 'stdClass' || someValue(value, ({ kind }) => kind === 'ancestor'))
          marks.undecided(entry, 'key');
      }
      markEntries(value.entries, marks, enclosingObjects + 1, enclosingReferences);
      if (value.data) markFeatures(value.data, site, marks, enclosingObjects + 1, enclosingReferences);
      return;
    case 'ancestor':
      if (value.levels >= (value.reference ? enclosingReferences : enclosingObjects)) marks.undecided(site);
      return marks.need('cycles', site);
    case 'enum':
      return marks.need('enums', site);
    case 'resource':
      return marks.need('resources', site);
    case 'symbol':
    case 'undefined':
    case 'dbPointer':
      return marks.need('deprecated-types', site);
    case 'string':
      if (!value.value.isWellFormed()) marks.need('byte-strings', site);
      return;
    case 'code':
      if (value.scope) markFeatures(value.scope, site, marks);
      return;
    case 'document':
    case 'packedArray':
      return markRaw(value.hex, site, marks);
    default:
  }
}

function markEntries(
  entries: readonly Entry[],
  marks: Marks,
  enclosingObjects: number,
  enclosingReferences: number,
): void {
  for (const entry of entries) {
    const className = pclassName(entry);
    if (className !== undefined) marks.need('classes', entry, 'key');
    if (className && marks.limits.classes.find(className)?.kind === 'enum') marks.need('enums', entry, 'key');
    if (!entry[0].isWellFormed()) marks.need('byte-strings', entry, 'key');
    markFeatures(entry[1], entry, marks, enclosingObjects, enclosingReferences);
  }
}

function markInstance({ className, entries, caseName, data }: ObjectValue, site: Site, marks: Marks): void {
  const { kind, declaration } = marks.limits.classes.get(className);
  marks.need('classes', site);
  if (declaration.needs) marks.need(declaration.needs, site);
  if (caseName) marks.need('php-classes', site);
  const takesProperties = kind !== 'enum' && !declaration.is;
  if ((kind === 'enum') !== (caseName !== undefined && !!data) || (entries.length > 0 && !takesProperties))
    marks.undecided(site);
  // PHP lists declared properties first, in their order; an adapter in another language may follow `props`.
  const declared = [...marks.limits.classes.get(className).properties.keys()];
  let previous = -1;
  for (const entry of entries) {
    const place = declared.includes(entry[0]) ? declared.indexOf(entry[0]) : declared.length;
    if (place < previous) marks.undecided(entry, 'key');
    previous = Math.max(previous, place);
  }
}

function markRaw(hex: string, site: Site, marks: Marks): void {
  marks.need('raw-bson', site);
  const content = readBsonOrDamage(Buffer.from(hex, 'hex'));
  if (content.kind === 'damaged') return marks.undecided(site);
  // The extension sorts these flags when it copies raw BSON to the root.
  if (someValue(content, (value) => value.kind === 'regex' && value.flags !== sortedFlags(value.flags)))
    marks.undecided(site);
  const inner = marks.blank();
  markFeatures(content, undefined, inner);
  marks.needAllOf(inner, site);
}
