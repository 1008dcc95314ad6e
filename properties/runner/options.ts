import picomatch from 'picomatch';
import type { EntryPoint } from '../../vectors/entry-points.js';
import { InputError, suggestion } from '../../vectors/input-error.js';
import { RULES, USER_RULE } from '../../vectors/rules.js';
import type { Vector, VectorSet } from '../../vectors/vector.js';
import type { Corpus } from '../fixed-cases/corpus.js';
import type { Implementation } from '../implementations/implementation.js';
import type { Baseline } from '../report/baseline.js';
import type { ReplaySettings, Shard } from '../report/report.js';

export const DEFAULT_SEED = 1;
export const DEFAULT_RUNS = 300;

export interface CheckOptions {
  readonly seed?: number;
  /** Cases for each law. With 0, only vectors run. */
  readonly runs?: number;
  /** Goes on generating for this long, or until `runs` if that is given too. */
  readonly durationMs?: number;
  /** Globs of rule ids. */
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
  readonly differential?: boolean;
  readonly window?: number;
  /** Whether to run the cases past thresholds and under operators. By default, with the built-in vectors. */
  readonly thresholds?: boolean;
}

export type Plan = InternalOptions &
  Required<Pick<InternalOptions, 'seed' | 'runs' | 'strict' | 'differential' | 'window' | 'thresholds'>> & {
    /** The rules that `only` asks for. */
    readonly selected: ReadonlySet<string> | undefined;
    /** When `durationMs` is up, by `performance.now()`. */
    readonly deadline: number;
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
  return {
    ...options,
    seed,
    selected: selectRules(options.only),
    deadline: performance.now() + (durationMs ?? Infinity),
    runs: runs ?? (durationMs === undefined ? DEFAULT_RUNS : Infinity),
    strict: options.strict ?? false,
    differential: options.differential ?? !isReference,
    window: options.window ?? DEFAULT_WINDOW,
    thresholds: options.thresholds ?? !options.builtInVectors,
  };
}

/** Whether this shard counts the piece of work with this number. */
export function owns({ shard }: Plan, index: number): boolean {
  return !shard || index % shard.count === shard.index - 1;
}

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
