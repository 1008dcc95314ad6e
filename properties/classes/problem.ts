import { quote, treeText } from '../show/bson-text.js';
import { phpKey } from '../show/php-literals.js';
import { phpSource } from '../show/php-source.js';
import { abridged, abridgedPair } from '../show/printable.js';
import { isPacked, PCLASS, transform, withoutKey, type ObjectValue, type Value } from '../../vectors/value.js';
import type { Application } from './application.js';
import { CLASS_LAWS, type Finding } from './laws/laws.js';
import { persistableAt } from './laws/same-document.js';
import type { ClassProblem } from './report.js';
import type { Counterexample } from './search.js';
import { isSameName } from './source/names.js';
import { valuesIn } from './store.js';

const MAX_TEXT = 300;
const DOUBT =
  'Some of these values are guesses. If they are of the wrong type, declare the right one, or give a docblock.';

/** A counterexample as text. */
export function problemOf({ finding, outcome }: Counterexample, application: Application): ClassProblem {
  const { level, law, error, change } = finding;
  const { recipe, written } = outcome;
  const { owner, property, path } = shownPlaceOf({ finding, outcome });
  const missing = law === 'same-state' && !path?.endsWith(']') ? 'uninitialised' : 'missing';
  const text = (value: Value | undefined): string =>
    !value ? missing : law === 'same-state' ? stateText(value) : treeText(value);
  const [before, after] = change ? abridgedPair(text(change.before), text(change.after), MAX_TEXT) : [];
  return {
    ...{ level, law, sentence: CLASS_LAWS[law], class: owner, property, path: path || undefined },
    build: application.codeOf(recipe).statements,
    stored:
      written.kind === 'written'
        ? abridged(storedText({ ...finding, owner, property }, written.document), MAX_TEXT)
        : undefined,
    ...{ before, after, error },
    hint: level === 'doubt' ? `${finding.doubt ?? DOUBT} Otherwise: ${finding.hint}` : finding.hint,
  };
}

/** A change that no held class shows by itself is the holder's, so it is named by the holder's property. */
export function shownPlaceOf({ finding, outcome }: Counterexample): {
  owner: string;
  property?: string;
  path?: string;
} {
  return finding.fromRoot ? { owner: outcome.recipe.className, ...finding.fromRoot } : finding;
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
  const isList = value.kind === 'array' && isPacked(value.entries);
  const key = (name: string): string => (isList ? '' : `${phpKey(name)} => `);
  const entries = `[${value.entries.map(([name, each]) => key(name) + stateText(each)).join(', ')}]`;
  if (value.kind === 'array') return entries;
  if (value.className === 'stdClass') return `(object) ${entries}`;
  return value.data ? `new ${value.className}(${stateText(value.data)})` : `${value.className} with ${entries}`;
}
