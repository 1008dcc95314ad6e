import { currentIdOf } from '../../../vectors/rules.js';
import type { Baseline, BaselineEntry, StoredProblem } from '../../gate/baseline.js';
import { crashesAllowedAfter, NO_ANSWER, readOutcomes, writeOutcomes, WRONG } from '../../gate/outcomes.js';

// One step from each format of a baseline to the next. A step sees only the file.

export interface AnyBaseline extends Omit<Baseline, 'failures'> {
  readonly failures: Readonly<Record<string, AnyEntry>>;
  /** Formats 2 to 4: N stands for release 0.N. */
  readonly edition?: number;
  /** Formats 1 to 3: the rules whose vectors the adapter skipped. */
  readonly skipped?: readonly string[];
  /** Format 4. */
  readonly skipsDependOnOrder?: boolean;
}

interface AnyEntry extends BaselineEntry {
  readonly problems?: readonly AnyProblem[];
  /** Format 1: the vectors that fail, in whatever way. */
  readonly vectors?: readonly string[];
  /** Format 2: the fixed cases that fail, each with a digest of its answer. */
  readonly answers?: Readonly<Record<string, string>>;
  /** Format 2: the rarest need of each problem. */
  readonly needs?: readonly string[];
  /** Format 2: the ways in which answers are wrong after earlier requests. A crash has none. */
  readonly sequences?: readonly string[];
  /** Format 3, after a partial update of an older file: the needs and the vectors of that one. */
  readonly inherited?: { readonly needs: readonly string[]; readonly vectors: readonly string[] };
}

export interface AnyProblem extends StoredProblem {
  /** Format 3: the requests that show it. */
  readonly requests?: readonly { readonly op: string }[];
  /** Formats 3 and 4: how many crashes no case alone causes. */
  readonly crashes?: number;
}

function withEntries(file: AnyBaseline, convert: (entry: AnyEntry, rule: string) => AnyEntry): AnyBaseline {
  const entries = Object.entries(file.failures).map(([rule, entry]) => [rule, convert(entry, rule)] as const);
  return { ...file, failures: Object.fromEntries(entries) };
}

/** A file that was written by hand has no features, and is of no release. */
export function toFormat2(file: AnyBaseline): AnyBaseline {
  return { ...file, format: 2, edition: file.features && 1 };
}

/** The cases of each entry become lines. A partial update has left some entries as format 1 had them. */
export function toFormat3(file: AnyBaseline): AnyBaseline {
  const answersOf = ({ vectors = [], answers = {} }: AnyEntry): [string, string][] => [
    ...vectors.map((id): [string, string] => [id, WRONG]),
    ...Object.entries(answers).map(([id, answer]): [string, string] => [id, answer || WRONG]),
  ];
  const converted = withEntries(file, (entry) => ({
    reason: entry.reason,
    problems: entry.sequences?.length === 0 ? [{ answer: NO_ANSWER, crashes: 1 }] : undefined,
    inherited: { needs: entry.needs ?? [], vectors: answersOf(entry).map(([id]) => id) },
  }));
  return { ...converted, format: 3, outcomes: writeOutcomes(new Map(Object.values(file.failures).flatMap(answersOf))) };
}

const OLD_OUTCOMES = new Map([
  ...['crash', 'hang', 'protocol'].map((word) => [word, NO_ANSWER] as const),
  ...['of-state', 'wrong-element', 'wrong-answer'].map((word) => [word, WRONG] as const),
]);

/** Before release 0.4, `crashes` said how many there were, and not how many a run may have. */
export function toFormat4({ skipped: _, ...file }: AnyBaseline): AnyBaseline {
  const outcomeOf = (answer: string): string => OLD_OUTCOMES.get(answer) ?? answer;
  const allowanceOf = (crashes: number): number => ((file.edition ?? 4) < 4 ? crashesAllowedAfter(crashes) : crashes);
  const converted = withEntries(file, ({ reason, problems = [], inherited }) => ({
    reason,
    problems: [
      ...problems.map(({ input, answer, needs, via, requests, crashes }) => ({
        ...{ input, answer: answer && outcomeOf(answer), op: requests?.at(-1)?.op, via },
        ...(crashes ? { crashes: allowanceOf(crashes) } : { needs }),
      })),
      ...(inherited?.needs ?? []).map((need) => ({ needs: [need] })),
      ...(inherited?.vectors ?? []).map((id) => ({ case: id })),
    ],
  }));
  const lines = [...readOutcomes(file.outcomes)].map(([id, answer]) => [id, outcomeOf(answer)] as const);
  return { ...converted, format: 4, outcomes: writeOutcomes(new Map(lines)) };
}

/** What the verdict read among the problems gets fields of its own. A number of crashes that has no answer is a user's. */
export function toFormat5({ edition, skipsDependOnOrder, ...file }: AnyBaseline): AnyBaseline {
  const all = Object.values(file.failures).flatMap(({ problems = [] }) => problems);
  const crashesOf = (problems: readonly AnyProblem[]): number | undefined =>
    problems.reduce((total, { crashes = 0 }) => total + crashes, 0) || undefined;
  const converted = withEntries(file, ({ reason, problems = [] }) => {
    const kept = problems.filter(({ crashes, answer }) => !crashes || answer).map(withoutCrashes);
    return { reason, problems: kept.length > 0 ? kept : undefined };
  });
  return {
    ...converted,
    failures: underCurrentIds(converted.failures),
    format: 5,
    suite: edition === undefined ? undefined : `0.${edition}.0`,
    dependsOnOrder: skipsDependOnOrder ?? (all.some(needsEarlierRequests) || undefined),
    crashes: crashesOf(all.filter(({ answer }) => answer)),
    keptCrashes: crashesOf(all.filter(({ answer }) => !answer)),
  };
}

/** A rule that has become part of another gives that one its reason and its problems. */
function underCurrentIds(failures: Baseline['failures']): Baseline['failures'] {
  const entries = new Map<string, BaselineEntry>();
  for (const [id, entry] of Object.entries(failures)) {
    const other = entries.get(currentIdOf(id));
    entries.set(currentIdOf(id), other ? joined(other, entry) : entry);
  }
  return Object.fromEntries(entries);
}

function joined(...entries: readonly BaselineEntry[]): BaselineEntry {
  return {
    reason: [...new Set(entries.map(({ reason }) => reason))].filter(Boolean).join(' '),
    problems: entries.flatMap(({ problems = [] }) => problems),
  };
}

export function needsEarlierRequests({ needs, crashes }: AnyProblem): boolean {
  return !crashes && !!needs?.includes('earlier requests');
}

export function withoutCrashes({ crashes: _, ...problem }: AnyProblem): StoredProblem {
  return problem;
}
