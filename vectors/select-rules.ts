import picomatch from 'picomatch';
import { InputError, suggestion } from './input-error.js';
import { RULES, USER_RULE } from './rules.js';

/** The ids that the globs match, or undefined for all. `*` crosses slashes, and a topic matches its rules. */
export function selectRules(globs: readonly string[] | undefined): Set<string> | undefined {
  if (!globs || globs.length === 0) return undefined;
  const ids = [...RULES, USER_RULE].map(({ id }) => id);
  return new Set(
    globs.flatMap((glob) => {
      const matches =
        glob === ''
          ? []
          : ids.filter((id) => picomatch.isMatch(id, [glob, `${glob.replace(/\/$/, '')}/**`], { bash: true }));
      if (matches.length > 0) return matches;
      throw new InputError(
        `${JSON.stringify(glob)} matches no rule. ${suggestion(glob, ids, 'The command "rules" lists them all.')}`,
      );
    }),
  );
}
