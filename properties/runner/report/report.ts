import type { ClassDeclaration } from '../../../vectors/class-table.js';
import type { JsonFields } from '../../../vectors/exchange.js';
import type { Level } from '../../../vectors/rules.js';
import type { Identity } from '../../implementations/implementation.js';
import type { Origin } from '../blame/findings.js';
import type { Shard } from '../options.js';
import type { RuleCounts } from '../tally.js';

// The JSON report, as vectors/schemas/report.schema.json has it. It holds no times, so a seed gives the same file.

export type Status = 'pass' | 'fail' | 'known' | 'skip';

/** `inconclusive`: nothing could be judged, or the run was cut short before anything failed. */
export type Verdict = 'pass' | 'fail' | 'inconclusive';

export interface Report {
  readonly format: number;
  /** The version of php-bson-conformance. */
  readonly suite: string;
  readonly implementation: Identity;
  readonly verdict: Verdict;
  readonly seed: number;
  readonly runs: number;
  readonly strict: boolean;
  readonly only?: readonly string[];
  readonly shard?: Shard;
  /** In a merged report, the shards that it lacks. */
  readonly missingShards?: readonly number[];
  readonly stoppedEarly?: string;
  readonly hasBaseline?: boolean;
  /** Requests that were answered and judged. */
  readonly cases: number;
  readonly skips: readonly { readonly reason: string; readonly count: number }[];
  readonly corpus?: CorpusSummary;
  readonly rules: readonly RuleReport[];
}

export interface RuleReport extends Readonly<RuleCounts> {
  readonly id: string;
  readonly level: Level;
  readonly status: Status;
  readonly sentence: string;
  /** `vectors` + `generated` */
  readonly cases: number;
  readonly missingFeatures?: readonly string[];
  /** The adapter skipped every vector of the rule. */
  readonly vectorsSkipped?: boolean;
  /** It rests on this failing rule, or by all signs fails from the same cause. */
  readonly maskedBy?: string;
  readonly failure?: FailureReport;
  readonly baseline?: BaselineNote;
}

export interface BaselineNote {
  /** Present when the baseline lists the rule. */
  readonly reason?: string;
  /** Vectors that fail now and did not when the baseline was written. */
  readonly newVectors?: readonly string[];
  /** It was checked when the baseline was written, and now is not. */
  readonly newlySkipped?: boolean;
}

export interface FailureReport {
  readonly foundBy: Pick<Origin, 'kind' | 'name'>;
  /** Every vector that fails on this rule's account. */
  readonly failingVectors: readonly string[];
  readonly sameCauseAs?: string;
  /** As in the protocol. */
  readonly request: JsonFields;
  readonly accepted: readonly JsonFields[];
  readonly answer: JsonFields;
  /** The classes that the case names, other than the built-in ones. */
  readonly classes?: readonly ClassDeclaration[];
  /** The same, for people. */
  readonly input: string;
  readonly expected: readonly string[];
  readonly actual: string;
  readonly explanation: string;
  readonly script?: string;
  readonly replay: string;
}

export interface CorpusCounts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface CorpusSummary {
  readonly valid: CorpusCounts;
  readonly decodeErrors: CorpusCounts;
}

export function emptyCorpusSummary(): CorpusSummary {
  return { valid: { passed: 0, failed: 0, skipped: 0 }, decodeErrors: { passed: 0, failed: 0, skipped: 0 } };
}
