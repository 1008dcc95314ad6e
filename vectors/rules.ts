import { CALL_FEATURES, ENTRY_POINTS } from './calls.js';
import { FORM_FEATURES } from './forms/form-row.js';
import { InputError, suggestion } from './input-error.js';
import { readPackageJson } from './package-files.js';

/** The features that say which values an adapter can be sent. */
export const VALUE_FEATURES = [
  'encode',
  'decode',
  'classes',
  'enums',
  'raw-bson',
  'byte-strings',
  'cycles',
  'resources',
  'deprecated-types',
  'shared-objects',
  'references',
  'php-classes',
  'property-hooks',
  'endless-hooks',
] as const;

export const FEATURES = [
  ...VALUE_FEATURES,
  'effects',
  'write-results',
  'decimal-bytes',
  'memory',
  'native',
  'array-history',
  'immutable-arrays',
  'cursor-state',
  'cursor-sameness',
  'late-change',
  'option-references',
  'kept-names',
  ...FORM_FEATURES,
  ...ENTRY_POINTS,
  ...CALL_FEATURES,
] as const;

export type Feature = (typeof FEATURES)[number];
export type Level = 'must' | 'should';

/** What the suite has to know of a rule, beside its sentence. */
export type RuleTag =
  /** It is about keys and values, which bytes that are only copied hold too. */
  | 'content'
  /** Every case of some other rule exercises it as well, so no bug is said to need it. */
  | 'incidental'
  /** Most cases exercise it, or all large ones, so it names a problem only if no other rule does. */
  | 'common'
  /** It names a problem that needs nothing but its call and what is common. */
  | 'call'
  /** Its input is invalid, even where more than a refusal is accepted. */
  | 'invalid-input'
  /** It is about the process and not one answer, so any case may be what breaks it. */
  | 'process'
  /** What breaks it may come and go by chance, so its passing is no news. */
  | 'unsteady'
  /** A hook need not run exactly once in its cases: a value is replaced, overwritten or met twice. */
  | 'hooks-vary'
  /** Its documents need not be the same bytes once they are read and saved again. */
  | 'resave-changes'
  /** Its vectors can't share a case: they would be one variable or instance, or depend on the int64 mode. */
  | 'unbundled'
  /** Its vectors say something else in another position, so they are not moved. */
  | 'unmoved'
  /** Its vectors are about their keys, so each is moved whole. */
  | 'key'
  /** Where it applies, a call has another answer than `toPHP()`, which only a vector for that call knows. */
  | 'own-answer'
  /** Its answer says something of the data, and is not the data, so a wrong one loses none. */
  | 'no-data'
  /** It is about calls and not values, so its vectors go through every call that can carry them. */
  | 'every-call'
  /** It holds only below the root. */
  | 'nested';

export interface Rule {
  readonly id: string;
  readonly level: Level;
  readonly sentence: string;
  readonly needs: readonly Feature[];
  readonly source: string;
  /** What a case has when it exercises the rule, such as "an empty array". */
  readonly subject?: string;
  /** For a rule that has no vector of its own. */
  readonly example?: string;
  /** Few applications ever have such a case, so its problems are listed after the others. */
  readonly isRare?: boolean;
  readonly tags?: readonly RuleTag[];
  /** It is a `must` only for the data's sake: a loud refusal or a wider type breaks it at the level `should`. */
  readonly guardsData?: boolean;
  /** A rule that has to hold first: while that one fails, this one's results mean nothing. */
  readonly restsOn?: string;
}

export const RULES: readonly Rule[] = (readPackageJson('vectors', 'rules.json') as { rules: Rule[] }).rules;

export const REPEATABLE_RULE = 'general/repeatable';
export const MEMORY_RULE = 'general/memory';
export const CLEAN_EXIT_RULE = 'general/clean-exit';

/** The rule of a user's vector that names none. It is in a report only when such a vector ran. */
export const USER_RULE: Rule = {
  id: 'user/vector',
  level: 'must',
  sentence: 'A vector given with --vectors has the result that it states.',
  needs: [],
  source: 'your vector file',
};

/** Rules that have become part of another. The files that users stored may still name them. */
export const MERGED_RULES: ReadonlyMap<string, string> = new Map([
  ['encode/bulk/any-refusal', 'encode/bulk/nothing-queued'],
]);

export function currentIdOf(id: string): string {
  return MERGED_RULES.get(id) ?? id;
}

const BY_ID = new Map([...RULES, USER_RULE].map((rule) => [rule.id, rule]));

export function findRule(id: string): Rule | undefined {
  return BY_ID.get(currentIdOf(id));
}

export function hasTag(id: string, tag: RuleTag): boolean {
  return findRule(id)?.tags?.includes(tag) ?? false;
}

export function ruleById(id: string): Rule {
  const rule = findRule(id);
  if (rule) return rule;
  const hint = suggestion(id, [...BY_ID.keys()], 'The command "rules" lists them all.');
  throw new InputError(`there is no rule ${JSON.stringify(id)}. ${hint}`);
}

/** `encode/array` for `encode/array/packed`. */
export function topicOf(ruleId: string): string {
  return ruleId.slice(0, ruleId.lastIndexOf('/'));
}

export function byTopic<T extends { readonly id: string }>(rules: readonly T[]): Map<string, T[]> {
  const topics = new Map<string, T[]>();
  for (const rule of rules) topics.set(topicOf(rule.id), [...(topics.get(topicOf(rule.id)) ?? []), rule]);
  return topics;
}
