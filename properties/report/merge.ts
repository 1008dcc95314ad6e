import { ENTRY_POINTS, VIAS, type EntryPoint } from '../../vectors/calls.js';
import { InputError } from '../../vectors/input-error.js';
import { sortedBy, worstFirst } from './order.js';
import type { CorpusCounts, CorpusSummary, FileCoverage, ProblemReport, Report, RuleReport, Status } from './report.js';
import { asSaved, sortedSkips } from './report.js';
import { byId, readInputs, writeInputs, type Results } from '../gate/results.js';
import type { Changes } from '../gate/verdict.js';
import { isComplete, withStatuses } from './rule-status.js';

/** What the shards of one run have in common, each as it is named to a user. */
function settingsOf(report: Report): string[] {
  const { implementation, suite, seed, strict, only, shard, hasBaseline, entryPoints } = report;
  return [
    `${implementation.name} ${implementation.version}`,
    `version ${suite} of the suite`,
    `--seed ${seed}`,
    strict ? '--strict' : 'no --strict',
    only ? `--only ${only.join(' ')}` : 'no --only',
    `${shard?.count ?? 1} shards`,
    hasBaseline ? 'a baseline' : 'no baseline',
    `the entry points ${entryPoints?.join(', ') ?? ''}`,
    `an adapter that says ${JSON.stringify(implementation)}`,
  ];
}

/** Merges the shards of each run into one report, and leaves every other report as it is. */
export function mergeShards(reports: readonly Report[]): Report[] {
  const runs = new Map<string, [Report, ...Report[]]>();
  for (const [index, report] of reports.entries()) {
    const key = JSON.stringify(report.shard ? settingsOf(report) : index);
    runs.set(key, [report, ...(runs.get(key) ?? [])]);
  }
  // A comparison of runs is no gate, so shards that were meant for one run must not be taken for several.
  const sharded = [...runs.values()].filter(([{ shard }]) => shard);
  const incomplete = sharded.find((shards) => shards.length < (shards[0].shard?.count ?? 0));
  const other = incomplete && sharded.find((shards) => shards !== incomplete);
  if (other) refuseIfUnlike(settingsOf(incomplete[0]), settingsOf(other[0]));
  return [...runs.values()].map((shards) => (shards[0].shard ? merge(shards) : shards[0]));
}

function refuseIfUnlike(one: readonly string[], another: readonly string[]): void {
  const index = one.findIndex((setting, place) => setting !== another[place]);
  if (index >= 0)
    throw new InputError(
      `these shards are not of one run: one had ${one[index] ?? ''}, and another ${another[index] ?? ''}`,
    );
}

function merge(unsorted: readonly Report[]): Report {
  const shards = unsorted.toSorted((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0));
  const first = shards[0] as Report;
  const indexes = shards.map(({ shard }) => shard?.index);
  const repeated = indexes.find((index, place) => indexes.indexOf(index) !== place);
  if (repeated) throw new InputError(`shard ${repeated} of ${first.implementation.name} is given twice`);
  const lengthOf = ({ durationMs, runs }: Report): string[] => [
    durationMs ? `--duration ${durationMs}ms` : `--runs ${runs}`,
  ];
  for (const shard of shards) refuseIfUnlike(lengthOf(first), lengthOf(shard));
  const missing = Array.from({ length: first.shard?.count ?? 0 }, (_, place) => place + 1).filter(
    (index) => !indexes.includes(index),
  );
  const skips = new Map<string, number>();
  for (const { reason, count } of shards.flatMap((report) => report.skips))
    skips.set(reason, (skips.get(reason) ?? 0) + count);
  const otherProblems = mergeProblems(shards.flatMap((shard) => shard.otherProblems ?? []));
  const changes = shards.flatMap((shard) => shard.changes ?? []);
  const merged = withStatuses({
    ...first,
    runs: Math.max(...shards.map(({ runs }) => runs)),
    shard: undefined,
    missingShards: missing.length > 0 ? missing : undefined,
    stoppedEarly: shards.find(({ stoppedEarly }) => stoppedEarly)?.stoppedEarly,
    timedOutOnce: shards.find(({ timedOutOnce }) => timedOutOnce)?.timedOutOnce,
    tookForKnown: shards.some(({ tookForKnown }) => tookForKnown) || undefined,
    cases: sum(shards, 'cases'),
    skips: sortedSkips(skips),
    corpus: first.corpus && mergeCorpus(shards.flatMap(({ corpus }) => corpus ?? [])),
    problems: mergeProblems(shards.flatMap(({ problems }) => problems)),
    otherProblems: otherProblems.length > 0 ? otherProblems : undefined,
    otherFailures: Math.max(...shards.map(({ otherFailures = 0 }) => otherFailures)) || undefined,
    changes: changes.length > 0 ? mergeChanges(changes) : undefined,
    coverage: first.coverage && mergeCoverage(shards.flatMap(({ coverage }) => coverage ?? [])),
    rules: first.rules.map((rule) =>
      mergeRule(
        rule,
        shards.flatMap(({ rules }) => rules.find(({ id }) => id === rule.id) ?? []),
      ),
    ),
    results:
      first.results &&
      mergeResults(
        first.results,
        shards.flatMap(({ results }) => results ?? []),
      ),
  });
  // Each shard has been decided, with its baseline.
  const hasFailed = shards.some(({ verdict }) => verdict === 'fail');
  return asSaved({ ...merged, verdict: hasFailed ? 'fail' : isComplete(merged) ? 'pass' : 'inconclusive' });
}

function union(lists: readonly (readonly string[] | undefined)[]): string[] {
  return [...new Set(lists.flatMap((list) => list ?? []))].sort();
}

function mergeChanges(parts: readonly Changes[]): Changes {
  const all = (field: keyof Changes): string[] => union(parts.map((part) => part[field]));
  return {
    ...{ nowWrong: all('nowWrong'), failOtherwise: all('failOtherwise'), nowRight: all('nowRight') },
    ...{ nowSkipped: all('nowSkipped'), notSent: all('notSent'), lost: all('lost') },
  };
}

/** Every shard has all the fixed cases, and some blocks of the generated ones. */
function mergeResults(first: Results, parts: readonly Results[]): Results {
  const entries = new Map(parts.flatMap((part) => part.entries).map((entry) => [entry.id, entry]));
  const inputsOfLaw = (law: string): string => {
    const lines = parts.map(({ inputs }) => readInputs(inputs?.[law]));
    const length = Math.max(...lines.map((line) => line.length));
    return writeInputs(Array.from({ length }, (_, block) => lines.find((line) => line[block])?.[block]));
  };
  const dependsOnOrder = parts.some((part) => part.dependsOnOrder) || undefined;
  // The generated cases of a whole run come in another order, so these outcomes may not be theirs.
  const laws = dependsOnOrder ? [] : union(parts.map(({ inputs = {} }) => Object.keys(inputs)));
  return {
    ...first,
    runs: Math.max(...parts.map(({ runs = 0 }) => runs)),
    inputs: Object.fromEntries(laws.map((law) => [law, inputsOfLaw(law)])),
    dependsOnOrder,
    wasInterrupted: parts.some((part) => part.wasInterrupted) || undefined,
    entries: byId([...entries.values()]),
  };
}

/** Problems are one if shards show them by the same case, or by generated cases that need the same. */
function mergeProblems(parts: readonly ProblemReport[]): ProblemReport[] {
  const merged = new Map<string, ProblemReport>();
  for (const part of sortedBy(parts, ({ place }) => [place ?? 0])) {
    const cause = part.failure.foundBy.kind === 'law' ? part.needs : part.failure.request;
    const key = JSON.stringify([part.rule, part.level, part.baseline?.status, !part.stored, cause]);
    const first = merged.get(key) ?? part;
    const breaks = Object.entries({ ...first.breaks, ...part.breaks }).map(([id, where]) => {
      const both = [...where, ...(first.breaks[id] ?? [])];
      return [id, ENTRY_POINTS.filter((name) => both.includes(name))] as const;
    });
    // Each shard has widened the problem to its own generated cases.
    const needs = first.needs.filter((need) => part.needs.includes(need));
    const via = VIAS.filter((each) => [first, part].some(({ stored }) => stored?.via?.includes(each)));
    merged.set(key, {
      ...first,
      needs,
      breaks: Object.fromEntries(breaks),
      otherCases: first.otherCases && union([first.otherCases, part.otherCases]),
      stored: first.stored && { ...first.stored, needs, via },
    });
  }
  return worstFirst([...merged.values()]);
}

function mergeCoverage(parts: readonly FileCoverage[]): FileCoverage[] {
  const files = new Map<string, FileCoverage>();
  for (const part of parts) {
    const before = files.get(part.file)?.missed ?? part.missed;
    files.set(part.file, { ...part, missed: part.missed.filter((line) => before.includes(line)) });
  }
  return [...files.values()];
}

function mergeRule(first: RuleReport, parts: readonly RuleReport[]): RuleReport {
  const statusAt = (name: string): Status =>
    parts.some(({ entryPoints }) => entryPoints?.[name as EntryPoint] === 'pass') ? 'pass' : 'skip';
  const telling =
    parts.find(({ status }) => status === 'fail') ??
    parts.find(({ failure }) => failure) ??
    parts.find(({ maskedBy }) => maskedBy) ??
    first;
  return {
    ...telling,
    entryPoints:
      first.entryPoints && Object.fromEntries(Object.keys(first.entryPoints).map((name) => [name, statusAt(name)])),
    vectors: sum(parts, 'vectors'),
    generated: sum(parts, 'generated'),
    passed: sum(parts, 'passed'),
    skipped: sum(parts, 'skipped'),
  };
}

function mergeCorpus(parts: readonly CorpusSummary[]): CorpusSummary {
  const total = (section: keyof CorpusSummary): CorpusCounts => {
    const counts = parts.map((part) => part[section]);
    return { passed: sum(counts, 'passed'), failed: sum(counts, 'failed'), skipped: sum(counts, 'skipped') };
  };
  return { valid: total('valid'), decodeErrors: total('decodeErrors') };
}

function sum<K extends string>(items: readonly Readonly<Record<K, number>>[], field: K): number {
  return items.reduce((total, item) => total + item[field], 0);
}
