import { InputError, suggestion } from '../../vectors/input-error.js';
import { ruleById, type Rule } from '../../vectors/rules.js';
import { idsMatching, RULE_IDS } from '../../vectors/select-rules.js';
import type { Implementation } from '../implementations/implementation.js';
import { LAWS } from '../laws/index.js';
import type { Law } from '../laws/law.js';
import { asSelected, isLaw, selectionOf } from '../gate/selection.js';
import { DEFAULT_RUNS, DEFAULT_SEED, type CheckOptions, type InternalOptions } from './options.js';

/** The options of a run, checked and with their defaults. */
export type Plan = InternalOptions &
  Required<Pick<InternalOptions, 'seed' | 'runs' | 'strict' | 'differential' | 'window' | 'thresholds'>> & {
    /** The rules and the laws that `only` asks for. */
    readonly selected: ReadonlySet<string> | undefined;
    readonly selectedRules: readonly Rule[] | undefined;
    readonly selectedLaws: readonly Law[];
  };

/** Enough to keep the adapter busy while this process generates and judges. */
const DEFAULT_WINDOW = 256;

export function planOf(options: InternalOptions, { isReference }: Implementation): Plan {
  const { seed = DEFAULT_SEED, runs, durationMs, shard } = options;
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be an integer, not ${seed}`);
  if (runs !== undefined && !(Number.isSafeInteger(runs) && runs >= 0))
    throw new InputError(`runs must be a whole number, not ${runs}`);
  if (durationMs !== undefined && !Number.isFinite(durationMs))
    throw new InputError(`durationMs must be a number, not ${durationMs}`);
  if (shard && !(shard.index >= 1 && shard.index <= shard.count))
    throw new InputError(`there is no shard ${shard.index} of ${shard.count}`);
  const only = withLawsSpeltOut(options.only);
  const selected = selectionOf(only);
  return {
    ...options,
    seed,
    only,
    selected,
    selectedRules: selected && [...selected].filter((id) => !isLaw(id)).map(ruleById),
    selectedLaws: LAWS.filter(({ id }) => selected?.has(asSelected(id))),
    runs: runs ?? (durationMs === undefined ? DEFAULT_RUNS : Infinity),
    strict: options.strict ?? false,
    differential: options.differential ?? !isReference,
    window: options.window ?? DEFAULT_WINDOW,
    thresholds: options.thresholds ?? !options.builtInVectors,
  };
}

/** A glob stands for laws only if it matches no rule, so that one such as `*arrays` means what it always has. */
export function withLawsSpeltOut(only: CheckOptions['only']): CheckOptions['only'] {
  const lawIds = LAWS.map(({ id }) => id);
  return only?.flatMap((glob) => {
    if (idsMatching(glob, RULE_IDS).length > 0 || lawIds.map(asSelected).includes(glob)) return [glob];
    const laws = idsMatching(glob, lawIds);
    if (laws.length > 0) return laws.map(asSelected);
    const hint = suggestion(
      glob,
      [...RULE_IDS, ...lawIds],
      'The command "rules" lists the rules, and docs/properties.md the laws.',
    );
    throw new InputError(`${JSON.stringify(glob)} is no law, and matches no rule. ${hint}`);
  });
}

/** Whether this shard counts the piece of work with this number. */
export function owns({ shard }: Plan, index: number): boolean {
  return !shard || index % shard.count === shard.index - 1;
}
