import type { EntryPoint } from '../../vectors/calls.js';
import { InputError, suggestion } from '../../vectors/input-error.js';
import { ruleById, type Rule } from '../../vectors/rules.js';
import { idsMatching, RULE_IDS } from '../../vectors/select-rules.js';
import type { Vector, VectorSet } from '../../vectors/vector.js';
import type { Corpus } from '../fixed-cases/corpus.js';
import type { Implementation } from '../implementations/implementation.js';
import { LAWS } from '../laws/index.js';
import type { Law } from '../laws/law.js';
import type { Baseline } from '../report/baseline.js';
import type { ReplaySettings, Shard } from '../report/report.js';
import { asSelected, isLaw, selectionOf } from '../report/selection.js';

export const DEFAULT_SEED = 1;
export const DEFAULT_RUNS = 300;

export interface CheckOptions {
  readonly seed?: number;
  /** Cases for each law. With 0, only vectors run. */
  readonly runs?: number;
  /** Goes on generating for this long after the fixed cases, or until `runs` if that is given too. */
  readonly durationMs?: number;
  /** Globs of rule ids, or of law ids. */
  readonly only?: readonly string[];
  /** The entry points to check. By default, all that the implementation has. */
  readonly entryPoints?: readonly EntryPoint[];
  /** Lets a `should` rule fail the run. */
  readonly strict?: boolean;
  readonly shard?: Shard;
  /** From `loadVectors`. */
  readonly vectors?: VectorSet;
  /** From `loadCorpus`. */
  readonly corpus?: Corpus;
  /** From `loadBaseline`. */
  readonly baseline?: Baseline;
  readonly onProgress?: (cases: number) => void;
  /** Spells the command that replays a failure. */
  readonly replay?: (settings: ReplaySettings) => string;
}

/** For the suite's tests of itself. */
export interface InternalOptions extends CheckOptions {
  /** In place of the golden and stress vectors. */
  readonly builtInVectors?: readonly Vector[];
  /** In place of all laws. */
  readonly laws?: readonly Law[];
  readonly differential?: boolean;
  readonly window?: number;
  /** Past this many entries, the results have only the failures that look new. */
  readonly manyEntries?: number;
  /** Whether to run the cases past thresholds and under operators. By default, with the built-in vectors. */
  readonly thresholds?: boolean;
}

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
      'The command "rules" lists the rules, and docs/laws.md the laws.',
    );
    throw new InputError(`${JSON.stringify(glob)} is no law, and matches no rule. ${hint}`);
  });
}

/** Whether this shard counts the piece of work with this number. */
export function owns({ shard }: Plan, index: number): boolean {
  return !shard || index % shard.count === shard.index - 1;
}
