import type { EntryPoint } from '../../vectors/calls.js';
import type { Vector, VectorSet } from '../../vectors/vector.js';
import type { Corpus } from '../fixed-cases/corpus.js';
import type { Law } from '../laws/law.js';
import type { Baseline } from '../gate/baseline.js';
import type { ReplaySettings, Shard } from '../report/report.js';

export const DEFAULT_SEED = 1;
export const DEFAULT_RUNS = 300;

export interface CheckOptions {
  readonly seed?: number;
  /** The most cases for a law. With 0, only vectors run. */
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
