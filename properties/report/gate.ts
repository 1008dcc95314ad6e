import { ENTRY_POINTS, entryPointOf, VIAS } from '../../vectors/entry-points.js';
import { findRule, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { Baseline, BaselineEntry } from './baseline-file.js';
import {
  USER_VECTOR_PREFIX,
  type BaselineNote,
  type FailingCase,
  type ProblemReport,
  type Report,
  type RuleReport,
} from './report.js';
import { problemsIn } from './verdict.js';

type Standing = NonNullable<ProblemReport['baseline']>;

/** A user's vectors come and go with the command line, so a baseline doesn't track them. */
export function trackedCases({ cases }: ProblemReport): FailingCase[] {
  return cases.filter(({ id }) => !id.startsWith(USER_VECTOR_PREFIX));
}

/**
 * How a fixed case goes wrong after earlier requests. No seed changes that, so it tells a second bug of state from a
 * known one. A crash, or a failure that no sequence brings back, may come and go by chance.
 */
export function sequenceKinds({ failure, needs }: ProblemReport): string[] {
  const { earlier, foundBy, answer, request } = failure;
  if (!earlier || foundBy.kind !== 'vector' || answer.breakdown !== undefined) return [];
  return [[`${request.op as string} ${answer.error ? 'refuses' : 'is wrong'}`, ...needs].join(', given ')];
}

/** Compares a report with a baseline: exactly on the fixed cases, and by what they need on the generated ones. */
export class Gate {
  readonly problems: readonly ProblemReport[];
  readonly #edition: number;
  /** The fixed cases that the baseline lists, each with its answer, or '' for any. */
  readonly #listed: ReadonlyMap<string, string>;
  readonly #failing: ReadonlySet<string>;

  constructor(
    private readonly report: Report,
    private readonly baseline: Baseline,
  ) {
    const entries = Object.values(baseline.failures);
    const found = problemsIn(report);
    this.#edition = baseline.edition ?? 1;
    this.#listed = new Map(entries.flatMap(casesOf));
    this.#failing = new Set(found.flatMap(trackedCases).map(({ id }) => id));
    const byCases = found.map((problem) => this.#byFixedCases(problem));
    const known = found.filter((_, index) => byCases[index]?.status === 'known');
    const knownNeeds = new Set([
      ...known.flatMap(({ rule, needs }) => [rule, ...needs.slice(0, 1)]),
      ...entries.flatMap(({ needs = [] }) => needs),
    ]);
    this.problems = found.map((problem, index) => ({
      ...problem,
      baseline: byCases[index] ?? this.#byNeeds(problem, knownNeeds),
    }));
  }

  noteOn(rule: RuleReport): BaselineNote | undefined {
    const { id } = rule;
    const entry = this.baseline.failures[id];
    const problems = this.problems.filter(({ breaks }) => Object.hasOwn(breaks, id));
    const unknown = problems.filter(({ baseline }) => baseline?.status !== 'known');
    const isKnown = problems.length > 0 && unknown.length === 0;
    const reason = entry?.reason ?? this.baseline.failures[problems[0]?.rule ?? '']?.reason ?? '';
    const nowPassing = entry ? this.#nowPassing(id, entry) : [];
    const isListed = entry && (rule.status !== 'pass' || this.#isFixedAsAWhole(id, entry));
    const newVectors = unknown.flatMap(({ baseline }) => baseline?.cases ?? []);
    const note: BaselineNote = {
      reason: isKnown || isListed ? reason : undefined,
      newVectors: unknown.length > 0 && entry ? newVectors : undefined,
      nowPassing: nowPassing.length > 0 && (rule.status !== 'pass' || !isListed) ? nowPassing : undefined,
      excuse: unknown.length > 0 ? this.#excuseFor(id, unknown) : undefined,
      newlySkipped: this.#isNewlySkipped(rule) || undefined,
    };
    return Object.values(note).some((field) => field !== undefined) ? note : undefined;
  }

  #byFixedCases(problem: ProblemReport): Standing | undefined {
    const entries = Object.keys(problem.breaks).flatMap((id) => this.baseline.failures[id] ?? []);
    const allowsAny = entries.some(({ vectors, answers }) => !vectors && !answers);
    // The first edition sent only one of the cases that end the adapter.
    const wasFatal = this.#edition === 1 && problem.failure.answer.breakdown !== undefined && entries.length > 0;
    if (allowsAny || wasFatal || problem.failure.foundBy.kind === 'baseline') return { status: 'known' };
    const cases = trackedCases(problem).filter(
      ({ id, edition = 1, entryPoint }) => this.#listed.has(id) || this.#couldHaveSeen(id, edition, entryPoint),
    );
    if (cases.length === 0) return undefined;
    const changed = cases.filter(({ id, answer }) => {
      const listed = this.#listed.get(id);
      return listed === undefined || (listed !== '' && answer !== undefined && listed !== answer);
    });
    return changed.length === 0 ? { status: 'known' } : { status: 'new', cases: changed.map(({ id }) => id) };
  }

  #couldHaveSeen(id: string, edition: number, entryPoint: string | undefined): boolean {
    const hadEntryPoint = !/ via \w+$/.test(id) || (this.baseline.features?.includes(entryPoint ?? '') ?? true);
    return edition <= this.#edition && hadEntryPoint;
  }

  /** A problem that needs what a known one needs does not outlive its removal. */
  #byNeeds(problem: ProblemReport, knownNeeds: ReadonlySet<string>): Standing {
    const { rule, needs, edition } = problem;
    const isOnlyNewer = edition > this.#edition;
    if (isOnlyNewer && trackedCases(problem).length > 0) return { status: 'newer' };
    // The first edition filed what earlier requests caused under whatever case met it.
    const wasMisfiled =
      rule === REPEATABLE_RULE && this.#edition === 1 && [...this.#listed.keys()].some((id) => !this.#failing.has(id));
    const listed =
      this.#edition !== this.report.edition || this.report.isNarrowed
        ? undefined
        : this.baseline.failures[rule]?.sequences;
    if (listed && sequenceKinds(problem).some((kind) => !listed.includes(kind))) return { status: 'new' };
    const sharesNeed = rule !== REPEATABLE_RULE && needs.some((need) => knownNeeds.has(need));
    if (Object.hasOwn(this.baseline.failures, rule) || sharesNeed || wasMisfiled) return { status: 'known' };
    return { status: isOnlyNewer || this.#mayHaveBeenHidden(rule) ? 'newer' : 'new' };
  }

  /** The first edition hid what only a law found behind another such failure, and listed only the one. */
  #mayHaveBeenHidden(rule: string): boolean {
    const direction = (id: string): string => id.slice(0, id.indexOf('/'));
    const hides = ([id, entry]: [string, BaselineEntry]): boolean =>
      id === REPEATABLE_RULE || (entry.vectors?.length === 0 && direction(id) === direction(rule));
    return this.#edition === 1 && Object.entries(this.baseline.failures).some(hides);
  }

  #excuseFor(id: string, unknown: readonly ProblemReport[]): BaselineNote['excuse'] {
    const fresh = unknown.filter(({ baseline }) => baseline?.status === 'new');
    if (fresh.length === 0) return 'upgrade';
    const wasShould = (rule: string): boolean => (findRule(rule)?.mustSince ?? 1) > this.#edition;
    const isMust = !wasShould(id) && fresh.some(({ rule, level }) => level === 'must' && !wasShould(rule));
    return isMust || this.report.strict ? undefined : 'should';
  }

  #nowPassing(id: string, entry: BaselineEntry): string[] {
    const { report } = this;
    // The first edition only asked whether a rule passes as a whole.
    if (this.#edition === 1 || !report.problems || report.rules.find((rule) => rule.id === id)?.missingFeatures)
      return [];
    const wasRun = (name: string): boolean => {
      const via = VIAS.find((each) => name.endsWith(` via ${each}`));
      return via ? (report.entryPoints?.includes(entryPointOf(via)) ?? false) : !report.isNarrowed;
    };
    // With --only, a case may be failing under a problem that the report leaves out.
    if (report.only && !problemsIn(report).some(({ rule }) => rule === id)) return [];
    return casesOf(entry)
      .map(([name]) => name)
      .filter((name) => wasRun(name) && !this.#failing.has(name));
  }

  /** The rule passes. That is news unless its cases still fail under another name, or an upgrade let them pass. */
  #isFixedAsAWhole(id: string, entry: BaselineEntry): boolean {
    const names = casesOf(entry).map(([name]) => name);
    const isRelaxed = (findRule(id)?.relaxedIn ?? 1) > this.#edition;
    const isRenamed = this.problems.some(({ rule, failure }) =>
      failure.foundBy.kind === 'baseline'
        ? failure.foundBy.name === id
        : this.#edition === 1 && (rule === REPEATABLE_RULE || entry.case !== undefined),
    );
    // What depends on earlier calls may come and go by chance.
    return (
      id !== REPEATABLE_RULE &&
      !isRelaxed &&
      !isRenamed &&
      !this.report.isNarrowed &&
      !names.some((name) => this.#failing.has(name))
    );
  }

  #isNewlySkipped({ id, missingFeatures, vectorsSkipped }: RuleReport): boolean {
    const { features, skipped } = this.baseline;
    const lostFeature =
      missingFeatures && features && findRule(id)?.needs.every((feature) => features.includes(feature));
    // Every call exercises this rule, so it stands for an entry point that is gone.
    const isGone = (name: string): boolean =>
      !!features?.includes(name) && !this.report.implementation.features.includes(name);
    const lostEntryPoint = id === REPEATABLE_RULE && ENTRY_POINTS.some(isGone);
    return !!lostFeature || lostEntryPoint || (!!vectorsSkipped && !!skipped && !skipped.includes(id));
  }
}

function casesOf({ vectors = [], answers = {} }: BaselineEntry): [id: string, answer: string][] {
  return [...vectors.map((id): [string, string] => [id, '']), ...Object.entries(answers)];
}
