import type { ClassDeclaration } from '../../vectors/class-table.js';
import type { EntryPoint } from '../../vectors/calls.js';
import type { JsonFields } from '../../vectors/exchange.js';
import type { Level } from '../../vectors/rules.js';
import type { Identity } from '../implementations/implementation.js';
import type { Baseline, StoredProblem } from '../gate/baseline.js';
import type { Results } from '../gate/results.js';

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

/** `inconclusive`: nothing could be judged, or the run was cut short before anything failed. */
export type Verdict = 'pass' | 'fail' | 'inconclusive';

export interface Report {
  readonly format: number;
  /** The version of php-bson-conformance. */
  readonly suite: string;
  /** The edition of the catalogue. Absent in a report of the first. */
  readonly edition?: number;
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
  /** How the run differs from its baseline, beside its problems. Each of these fails it. */
  readonly changes?: Changes;
  /** The case of a single timeout that did not come again. It is as likely the machine's doing as the adapter's. */
  readonly timedOutOnce?: string;
  /** Requests that were answered and judged. */
  readonly cases: number;
  readonly skips: readonly { readonly reason: string; readonly count: number }[];
  /** The user's vectors that were not judged. */
  readonly notRun?: readonly { readonly id: string; readonly reason: string }[];
  readonly corpus?: CorpusSummary;
  /** The worst first. `problemsIn` gives them for a report of any edition. */
  readonly problems?: readonly ProblemReport[];
  /** Problems that break nothing that `only` or `entryPoints` asks for. */
  readonly otherProblems?: readonly ProblemReport[];
  /** How many cases failed outside what was asked for, and are not known to a baseline. */
  readonly otherFailures?: number;
  readonly rules: readonly RuleReport[];
  /** The lines of the implementation that ran. */
  readonly coverage?: readonly FileCoverage[];
  /** Absent in a report of release 0.4 or earlier. */
  readonly results?: Results;
}

export interface Changes {
  /** The cases that the baseline lists, and that are now answered rightly. */
  readonly nowRight: readonly string[];
  /** The cases that were judged in the baseline's run, and that the adapter now skips. */
  readonly nowSkipped: readonly string[];
  /** The features and the calls that the adapter no longer offers. */
  readonly lost: readonly string[];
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
  /** The first edition with a case that shows it. */
  readonly edition: number;
  /** Its case failed when the baseline was written too, or it fails only after earlier requests, as others did then. */
  readonly isFollowOn?: boolean;
  /** Where in the whole run a law found it. */
  readonly place?: number;
  readonly failure: FailureReport;
  /** As a baseline keeps it. Absent for one that only shows how a known problem's cases have changed. */
  readonly stored?: readonly StoredProblem[];
  /** With a baseline: whether that knows it, and the cases that differ from their lines. */
  readonly baseline?: { readonly status: BaselineStatus; readonly cases?: readonly string[] };
  /** Absent in a report of release 0.4 or earlier. */
  readonly failsRun?: boolean;
}

/** `newer`: the baseline lacks it, but only cases of a later edition show it, so it can't fail the gate. */
export type BaselineStatus = 'known' | 'newer' | 'new';

export interface CaseReport {
  readonly id: string;
  readonly entryPoint?: EntryPoint;
  /** A digest of the wrong answer. */
  readonly answer?: string;
  /** Absent for the first. */
  readonly edition?: number;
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
  /** The adapter skipped every vector of the rule. */
  readonly vectorsSkipped?: boolean;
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
  /** Why a difference from the baseline does not fail the run: it comes of an upgrade, or is only a warning. */
  readonly excuse?: 'upgrade' | 'should';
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
  /** What goes wrong, in a few words. Absent in a report of the first three editions. */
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

/** Through JSON, so that a report or a baseline equals its saved form. */
export function asSaved<T extends Report | Baseline>(data: T): T {
  return JSON.parse(JSON.stringify(data)) as T;
}
