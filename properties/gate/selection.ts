import { selectRules } from '../../vectors/select-rules.js';

// What `--only` asks for. A report lists a law there as `law:packed-arrays`, which is how the ids of its cases begin.

const LAW = 'law:';

export const asSelected = (lawId: string): string => LAW + lawId;
export const isLaw = (selected: string): boolean => selected.startsWith(LAW);

/** The ids of the rules and the laws, or undefined for all. */
export function selectionOf(only: readonly string[] | undefined): Set<string> | undefined {
  if (!only || only.length === 0) return undefined;
  return new Set([...(selectRules(only.filter((each) => !isLaw(each))) ?? []), ...only.filter(isLaw)]);
}

export function isOfSelectedLaw(caseId: string, selected: ReadonlySet<string> | undefined): boolean {
  return isLaw(caseId) && !!selected?.has(caseId.replace(/#.*/, ''));
}

/** The cases of a law may break any rule, so a report on one has them all. */
export function reportsOn(rule: string, selected: ReadonlySet<string> | undefined): boolean {
  return !selected || selected.has(rule) || [...selected].some(isLaw);
}
