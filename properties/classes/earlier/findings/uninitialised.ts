import { finding } from '../../laws/laws.js';
import { examplesAdvice } from '../../unusable.js';
import type { TodaysClass } from '../todays-class.js';
import { OR_MIGRATE, readingPlaceOf, type StoredFinding } from './stored-finding.js';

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
