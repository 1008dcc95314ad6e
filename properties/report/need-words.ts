import { readPackageJson } from '../../vectors/package-files.js';

/** What a case has when it exercises a rule, by the rule's id without its first part. */
const SUBJECTS = new Map(Object.entries(readPackageJson('vectors', 'rule-subjects.json') as Record<string, string>));

/** A trait is in words already. */
export function needInWords(need: string): string {
  return SUBJECTS.get(need.replace(/^\w+\//, '')) ?? need;
}

export function needsInWords(needs: readonly string[]): string {
  return [...new Set(needs.map(needInWords))].join('; ');
}
