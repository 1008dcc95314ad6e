import { ENTRY_POINTS, VIAS, type EntryPoint } from '../../vectors/entry-points.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { InputError } from '../../vectors/input-error.js';
import { EDITION } from '../../vectors/rules.js';
import { sortedBy, worstFirst } from './order.js';
import type { CorpusCounts, CorpusSummary, FileCoverage, ProblemReport, Report, RuleReport, Status } from './report.js';
import { sortedSkips } from './report.js';
import { concluded } from './verdict.js';

export function loadReport(path: string): Report {
  return readStoredFile(path, 'report') as Report;
}

/** Merges the shards of each run into one report, and leaves every other report as it is. */
export function mergeShards(reports: readonly Report[]): Report[] {
  const runs = new Map<string, [Report, ...Report[]]>();
  for (const [index, report] of reports.entries()) {
    const { implementation, suite, seed, strict, only, shard, hasBaseline, entryPoints } = report;
    const key = JSON.stringify(
      shard ? [implementation, suite, seed, strict, only, shard.count, hasBaseline, entryPoints] : index,
    );
    runs.set(key, [report, ...(runs.get(key) ?? [])]);
  }
  return [...runs.values()].map((shards) => (shards[0].shard ? merge(shards) : shards[0]));
}

function merge(unsorted: readonly Report[]): Report {
  const shards = unsorted.toSorted((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0));
  const first = shards[0] as Report;
  const indexes = shards.map(({ shard }) => shard?.index);
  const repeated = indexes.find((index, place) => indexes.indexOf(index) !== place);
  if (repeated) throw new InputError(`shard ${repeated} of ${first.implementation.name} is given twice`);
  const settingOf = ({ durationMs, runs }: Report): string =>
    durationMs ? `--duration ${durationMs}ms` : `--runs ${runs}`;
  // Earlier editions did not tell the runs that were asked for from those that a duration reached.
  const odd = first.edition === EDITION && shards.find((shard) => settingOf(shard) !== settingOf(first));
  if (odd)
    throw new InputError(`these shards are not of one run: one had ${settingOf(first)}, and another ${settingOf(odd)}`);
  const missing = Array.from({ length: first.shard?.count ?? 0 }, (_, place) => place + 1).filter(
    (index) => !indexes.includes(index),
  );
  const skips = new Map<string, number>();
  for (const { reason, count } of shards.flatMap((report) => report.skips))
    skips.set(reason, (skips.get(reason) ?? 0) + count);
  return concluded({
    ...first,
    runs: Math.max(...shards.map(({ runs }) => runs)),
    shard: undefined,
    missingShards: missing.length > 0 ? missing : undefined,
    stoppedEarly: shards.find(({ stoppedEarly }) => stoppedEarly)?.stoppedEarly,
    cases: sum(shards, 'cases'),
    skips: sortedSkips(skips),
    corpus: first.corpus && mergeCorpus(shards.flatMap(({ corpus }) => corpus ?? [])),
    problems: first.problems && mergeProblems(shards.flatMap(({ problems }) => problems ?? [])),
    coverage: first.coverage && mergeCoverage(shards.flatMap(({ coverage }) => coverage ?? [])),
    rules: first.rules.map((rule) =>
      mergeRule(
        rule,
        shards.flatMap(({ rules }) => rules.find(({ id }) => id === rule.id) ?? []),
      ),
    ),
  });
}

/** Problems are one if shards show them by the same case, or by generated cases that need the same. */
function mergeProblems(parts: readonly ProblemReport[]): ProblemReport[] {
  const merged = new Map<string, ProblemReport>();
  for (const part of sortedBy(parts, ({ place }) => [place ?? 0])) {
    const cause = part.failure.foundBy.kind === 'law' ? part.needs : part.failure.request;
    const key = JSON.stringify([part.rule, part.level, part.baseline?.status, cause]);
    const first = merged.get(key) ?? part;
    const breaks = Object.entries({ ...first.breaks, ...part.breaks }).map(([id, where]) => {
      const both = [...where, ...(first.breaks[id] ?? [])];
      return [id, ENTRY_POINTS.filter((name) => both.includes(name))] as const;
    });
    // Each shard has widened the problem to its own generated cases.
    const [own, other] = [first.stored?.[0], part.stored?.[0]];
    const needs = first.needs.filter((need) => part.needs.includes(need));
    const via = VIAS.filter((each) => own?.via?.includes(each) || other?.via?.includes(each));
    merged.set(key, {
      ...first,
      needs,
      breaks: Object.fromEntries(breaks),
      edition: Math.min(first.edition, part.edition),
      stored: first.stored?.map((form) => (form === own ? { ...form, needs, via } : form)),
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
    parts.find(({ status, baseline }) => status === 'fail' && !baseline?.excuse) ??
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
