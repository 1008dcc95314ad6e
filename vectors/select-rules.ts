import picomatch from 'picomatch';
import { InputError, suggestion } from './input-error.js';
import { currentIdOf, MERGED_RULES, RULES, USER_RULE } from './rules.js';

export const RULE_IDS = [...RULES.map(({ id }) => id), USER_RULE.id, ...MERGED_RULES.keys()];

/** `*` crosses slashes, and a topic matches all that is under it. */
export function idsMatching(glob: string, ids: readonly string[]): string[] {
  if (glob === '') return [];
  return ids.filter((id) => picomatch.isMatch(id, [glob, `${glob.replace(/\/$/, '')}/**`], { bash: true }));
}

/** The ids of the rules that the globs match, or undefined for all. A merged rule brings the one that it is now part of. */
export function selectRules(globs: readonly string[] | undefined): Set<string> | undefined {
  if (!globs || globs.length === 0) return undefined;
  return new Set(
    globs.flatMap((glob) => {
      const matches = idsMatching(glob, RULE_IDS);
      if (matches.length > 0) return [...matches, ...matches.map(currentIdOf)];
      throw new InputError(
        `${JSON.stringify(glob)} matches no rule. ${suggestion(glob, RULE_IDS, 'The command "rules" lists them all.')}`,
      );
    }),
  );
}
