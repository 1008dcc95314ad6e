import type { ClassDeclaration } from '../../vectors/class-table.js';
import type { EntryPoint } from '../../vectors/calls.js';
import type { JsonFields } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import type { Level } from '../../vectors/rules.js';
import type { Identity } from '../implementations/implementation.js';
import type { Baseline, StoredProblem } from '../gate/baseline.js';
import type { Results } from '../gate/results.js';
import type { Changes, Verdict } from '../gate/verdict.js';

// The JSON report, as vectors/schemas/report.schema.json has it. It holds no times, so a seed gives the same file.

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export interface ReplaySettings {
  readonly seed: number;
  readonly runs: number;
  readonly only?: string;
  readonly foundBy: FailureReport['foundBy']['kind'];
}

export type Status = 'pass' | 'fail' | 'known' | 'skip';

export interface Report {
  readonly format: number;
  /** The version of php-bson-conformance. */
  readonly suite: string;
  readonly implementation: Identity;
  /** The entry points that were checked. */
  readonly entryPoints?: readonly EntryPoint[];
  /** Set when the run left out some that the implementation has. */
  readonly isNarrowed?: boolean;
  readonly verdict: Verdict;
  readonly seed: number;
  readonly runs: number;
  /** Set if the run searched for a time, and `runs` is how far it got. */
  readonly durationMs?: number;
  readonly strict: boolean;
  readonly only?: readonly string[];
  readonly shard?: Shard;
  /** In a merged report, the shards that it lacks. */
  readonly missingShards?: readonly number[];
  readonly stoppedEarly?: string;
  readonly hasBaseline?: boolean;
  /** The version of php-bson-conformance that wrote the baseline, or null for one that was written by hand. */
  readonly suiteOfBaseline?: string | null;
  /** The baseline's run had such files, and this one had none or others. */
  readonly leftOut?: readonly ('corpus' | 'vectors')[];
  /** Set if a search took a failure for known, which is a guess. */
  readonly tookForKnown?: boolean;
  readonly changes?: Changes;
  /** The case of a single timeout that did not come again. It is as likely the machine's doing as the adapter's. */
  readonly timedOutOnce?: string;
  /** Requests that were answered and judged. */
  readonly cases: number;
  readonly skips: readonly { readonly reason: string; readonly count: number }[];
  /** The user's vectors that were not judged. */
  readonly notRun?: readonly { readonly id: string; readonly reason: string }[];
  readonly corpus?: CorpusSummary;
  /** The worst first. */
  readonly problems: readonly ProblemReport[];
  /** Not shown: they break nothing that was asked for, or say nothing of how the run differs from its baseline. */
  readonly otherProblems?: readonly ProblemReport[];
  /** How many cases failed outside what was asked for, and are not known to a baseline. */
  readonly otherFailures?: number;
  readonly rules: readonly RuleReport[];
  /** The lines of the implementation that ran. */
  readonly coverage?: readonly FileCoverage[];
  /** Absent in a report that was saved without them. */
  readonly results?: Results;
}

export interface FileCoverage {
  readonly file: string;
  readonly lines: number;
  readonly missed: readonly number[];
}

export interface ProblemReport {
  readonly rule: string;
  readonly level: Level;
  /** The rules and traits without any one of which its case passes. */
  readonly needs: readonly string[];
  /** The rules that it breaks, its own first, each with the entry points where it does. */
  readonly breaks: Readonly<Record<string, readonly EntryPoint[]>>;
  /** The fixed cases that fail on its account. */
  readonly cases: readonly CaseReport[];
  /** The ids of the generated and other cases that do. */
  readonly otherCases?: readonly string[];
  /** The rules and traits of its smallest case. */
  readonly parts?: readonly string[];
  /** Where in the whole run a law found it. */
  readonly place?: number;
  readonly failure: FailureReport;
  /** As a baseline keeps it. Absent for one that was found in order to show how the run differs from its baseline. */
  readonly stored?: StoredProblem;
  /** With a baseline: whether that knows it, and the cases that differ from their lines. */
  readonly baseline?: { readonly status: 'known' | 'new'; readonly cases?: readonly string[] };
  readonly failsRun: boolean;
}

export interface CaseReport {
  readonly id: string;
  readonly entryPoint?: EntryPoint;
  /** A digest of the wrong answer. */
  readonly answer?: string;
}

export interface RuleCounts {
  vectors: number;
  generated: number;
  passed: number;
  skipped: number;
}

export interface RuleReport extends Readonly<RuleCounts> {
  readonly id: string;
  /** `should` for a `must` rule that fails only in ways that harm no data, where the rule allows for that. */
  readonly level: Level;
  /** The worst of `entryPoints`. */
  readonly status: Status;
  readonly entryPoints?: Readonly<Partial<Record<EntryPoint, Status>>>;
  readonly sentence: string;
  /** `vectors` + `generated` */
  readonly cases: number;
  readonly missingFeatures?: readonly string[];
  /** A problem of this rule is in the way of one of its vectors. */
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
  /** Fixed cases that the baseline lists here, and that fail no more. */
  readonly nowPassing?: readonly string[];
}

export interface FailureReport {
  readonly foundBy: { readonly kind: 'vector' | 'user vector' | 'corpus' | 'baseline' | 'law'; readonly name: string };
  /** Every vector that fails on this rule's account. */
  readonly failingVectors: readonly string[];
  /** The rule of the problem behind it, if that is another. */
  readonly sameCauseAs?: string;
  /** The requests that have to come first, as in the protocol and for people. */
  readonly earlier?: readonly { readonly request: JsonFields; readonly input: string }[];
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
  /** What goes wrong, in a few words. */
  readonly symptom?: string;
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

export function sortedSkips(counts: ReadonlyMap<string, number>): Report['skips'] {
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([reason, count]) => ({ reason, count }));
}

export function caseIdsOf({ cases, otherCases = [] }: ProblemReport): string[] {
  return [...cases.map(({ id }) => id), ...otherCases];
}

export function allProblemsOf({ problems, otherProblems = [] }: Report): ProblemReport[] {
  return [...problems, ...otherProblems];
}

export function resultsOf({ results, suite }: Report): Results {
  if (results) return results;
  throw new InputError(
    `a report of version ${suite} lacks the outcomes of its cases, so it can't be compared with a baseline or update one. Run check again`,
  );
}

/** Through JSON, so that a report or a baseline equals its saved form. */
export function asSaved<T extends Report | Baseline>(data: T): T {
  return JSON.parse(JSON.stringify(data)) as T;
}
