import picomatch from 'picomatch';
import { InputError, suggestion } from '../../vectors/input-error.js';
import { RULES, USER_RULE } from '../../vectors/rules.js';
import type { Vector, VectorSet } from '../../vectors/vector.js';
import type { EntryPoint } from '../../vectors/entry-points.js';
import type { Baseline } from '../report/baseline.js';
import type { ReplaySettings, Shard } from '../report/report.js';
import type { Corpus } from '../fixed-cases/corpus.js';

export const DEFAULT_SEED = 1;
export const DEFAULT_RUNS = 450;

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
  /** Throws at the first failure, for a test that needs no blame. */
  readonly failsFast?: boolean;
  /** Whether to run the cases past thresholds and under operators. By default, with the built-in vectors. */
  readonly thresholds?: boolean;
}

export type Plan = InternalOptions &
  Required<Pick<InternalOptions, 'seed' | 'runs' | 'strict' | 'differential' | 'window' | 'thresholds'>>;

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
