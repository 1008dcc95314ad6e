import { isContainer, textOf, valuesOf, type Value } from '../../../vectors/value.js';
import { some } from '../../show/counts.js';
import {
  datesInMixed,
  hasGuess,
  isEmpty,
  parametersOf,
  recipesIn,
  type Expression,
  type Recipe,
} from '../objects/recipe.js';
import { missingCodeIn } from '../php-messages.js';
import type { PhpError } from '../php-process.js';
import { shortName } from '../source/declarations.js';
import { membersIn, type PhpType } from '../source/php-type.js';
import { isDate } from './differences.js';
import type { Circumstance } from './laws.js';
import { instantOf } from './times.js';
import type { Trip } from './trip.js';

// The circumstances that more than one law looks for.

/** Names the parameters that were given a guess, or with `inArrays` only those whose guess lies in an array. */
export function guessIn(recipe: Recipe, inArrays = false): Circumstance | undefined {
  const isGuessed = (value: Expression | undefined): boolean =>
    value?.kind === 'array'
      ? value.entries.some((entry) => entry.value.kind !== 'object' && hasGuess(entry.value))
      : !inArrays && value?.kind === 'literal' && !!value.isGuess;
  const names = parametersIn(recipe, isGuessed);
  return names ? guessAt(names) : undefined;
}

/** These hold for whatever goes wrong with the object. */
export function circumstancesOfRecipe(recipe: Recipe): Circumstance[] {
  const isUnread = (value: Expression | undefined, type: PhpType): boolean =>
    !!value && (isEmpty(value) ? type : membersIn(type)).some((member) => member.isUnread);
  const names = parametersIn(recipe, isUnread);
  const advice = `The docblock's type for ${names} is not understood, so the value is a guess. Give 'examples' for it in the settings.`;
  return [
    ...(names ? [{ name: 'guess', advice } as const] : []),
    ...(datesInMixed(recipe).length > 0 ? [{ name: 'date-in-mixed' } as const] : []),
  ];
}

/** As text, which is empty if there are none. */
function parametersIn(recipe: Recipe, isMeant: (value: Expression | undefined, type: PhpType) => boolean): string {
  const names = recipesIn(recipe).flatMap((part) =>
    parametersOf(part)
      .filter(({ parameter, at, index }) => isMeant(part.calls[at]?.args[index], parameter.type))
      .map(({ parameter }) => `$${parameter.name} of ${shortName(part.className)}`),
  );
  return some([...new Set(names)]);
}

export function guessAt(place: string): Circumstance {
  return {
    name: 'guess',
    advice: `The value for ${place} is a guess. If it is of the wrong type, declare the right one in a docblock.`,
  };
}

/** What kept the code from running as it does in the application. */
export function hindranceIn({ stopped, message }: PhpError): Circumstance | undefined {
  if (stopped)
    return {
      name: 'sandbox',
      advice: `A hook tried to ${stopped}, which the sandbox stops. Move that out of the hook, or use --no-sandbox where it can do no harm.`,
    };
  const missing = missingCodeIn(message);
  if (!missing) return undefined;
  return {
    name: 'not-installed',
    advice: `It needs ${missing.name}, which is not there. Mend the name, install what has it, or load it with --bootstrap.`,
  };
}

/** A class that is written for mongodb/mongodb's type map can't be judged without that library. */
export function missedLibraryIn({ application, reading, stored }: Omit<Trip, 'written'>): Circumstance | undefined {
  if (!reading.lacksLibrary || !valuesOf(stored).some(isContainer)) return undefined;
  const file = application.known(reading.className)?.hookThatReads?.doc.file ?? '';
  if (!application.files.linesOf(file).some((line) => /\bBSON(Array|Document)\b|getArrayCopy/.test(line))) return;
  return {
    name: 'not-installed',
    advice: `It seems to need mongodb/mongodb, which is not there. Run "composer install", or name your type map with --type-map.`,
  };
}

/** How two values that differ still mean the same. */
export function likenessOf(before: Value | undefined, after: Value | undefined): Circumstance | undefined {
  if (!before || !after) return undefined;
  if (textOf(before) === '' && after.kind === 'null') return { name: 'empty-as-null' };
  if (isDate(before) && isDate(after) && instantOf(before) === instantOf(after)) return { name: 'other-zone' };
  const isSameNumber = digitsOf(before) !== undefined && digitsOf(before) === digitsOf(after);
  return isSameNumber || (after.kind === 'objectId' && after.hex === textOf(before))
    ? { name: 'same-value' }
    : undefined;
}

/** Without the zeros that end a fraction. Those in front stay, since a postcode needs them. */
function digitsOf(value: Value): string | undefined {
  const text = ['string', 'int', 'int64', 'float'].includes(value.kind) && 'value' in value ? String(value.value) : '';
  return /^-?\d+(\.\d+)?$/.test(text) ? text.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '') : undefined;
}
