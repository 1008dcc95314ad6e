import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { readRequest, type JsonFields } from '../../vectors/exchange.js';
import { within } from '../../vectors/files/json-file.js';
import { FORMAT, readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { findRule, ruleById } from '../../vectors/rules.js';
import { checkBuildable } from '../../vectors/vector.js';
import type { BaselineNote, Report, RuleReport } from './report/report.js';
import { concluded } from './report/verdict.js';
import { USER_VECTOR_PREFIX } from './vector-stage.js';

/** The failures that a project lives with. */
export interface Baseline {
  readonly format: number;
  /** The features that the adapter declared. */
  readonly features?: readonly string[];
  /** Rules whose vectors the adapter skipped. */
  readonly skipped?: readonly string[];
  readonly failures: Readonly<Record<string, BaselineEntry>>;
}

export interface BaselineEntry {
  readonly reason?: string;
  /** The vectors that fail. Without this list, any may. */
  readonly vectors?: readonly string[];
  /** A request that shows the failure, where no vector does. */
  readonly case?: JsonFields;
}

export function loadBaseline(path: string): Baseline {
  const baseline = readStoredFile(path, 'baseline') as Baseline;
  for (const id of baseline.skipped ?? []) within(`${path}: at /skipped`, () => ruleById(id));
  for (const [id, entry] of Object.entries(baseline.failures)) {
    within(`${path}: at /failures`, () => ruleById(id));
    within(
      `${path}: in the case of ${id}`,
      () => entry.case && checkBuildable(readRequest(entry.case), BUILT_IN_CLASSES),
    );
  }
  return baseline;
}

export function saveBaseline(path: string, baseline: Baseline): void {
  writeTextFile(path, `${JSON.stringify(baseline, null, 2)}\n`);
}

/** The report as judged against this baseline, in place of any other. */
export function applyBaseline(report: Report, baseline: Baseline): Report {
  const knownVectors = new Set(Object.values(baseline.failures).flatMap(({ vectors = [] }) => vectors));
  const noteOn = ({ id, failure, missingFeatures, vectorsSkipped }: RuleReport): BaselineNote | undefined => {
    const entry = baseline.failures[id];
    const newVectors = entry?.vectors
      ? builtIn(failure?.failingVectors).filter((vector) => !knownVectors.has(vector))
      : [];
    const lostFeature =
      missingFeatures &&
      baseline.features &&
      findRule(id)?.needs.every((feature) => baseline.features?.includes(feature));
    const newlySkipped = lostFeature || (vectorsSkipped && baseline.skipped && !baseline.skipped.includes(id));
    if (!entry && !newlySkipped) return undefined;
    return {
      reason: entry && (entry.reason ?? ''),
      newVectors: newVectors.length > 0 ? newVectors : undefined,
      newlySkipped: newlySkipped || undefined,
    };
  };
  return concluded({
    ...report,
    hasBaseline: true,
    rules: report.rules.map((rule) => ({ ...rule, baseline: noteOn(rule) })),
  });
}

/** The baseline that this report matches. Only a whole run takes anything out of the old one, and only what passed. */
export function updatedBaseline(report: Report, old?: Baseline): Baseline {
  const isWhole = !report.only && !report.shard && !report.missingShards && !report.stoppedEarly;
  const merged = (now: readonly string[], before: readonly string[] = []): string[] =>
    [...new Set(isWhole ? now : [...now, ...before])].sort();
  const failures = new Map(Object.entries(old?.failures ?? {}));
  for (const { id, status, failure } of report.rules) {
    const before = failures.get(id);
    if (status === 'pass' && isWhole) failures.delete(id);
    if (!failure) continue;
    const vectors = merged(builtIn(failure.failingVectors), before?.vectors);
    const needsCase = vectors.length === 0 && !failure.classes && failure.foundBy.kind !== 'user vector';
    failures.set(id, { reason: before?.reason ?? '', vectors, ...(needsCase && { case: failure.request }) });
  }
  return {
    format: FORMAT,
    features: report.implementation.features.toSorted(),
    skipped: merged(
      report.rules.filter(({ vectorsSkipped }) => vectorsSkipped).map(({ id }) => id),
      old?.skipped,
    ),
    failures: Object.fromEntries([...failures].sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}

/** A user's vectors come and go with the command line, so a baseline doesn't track them. */
function builtIn(vectorIds: readonly string[] = []): string[] {
  return vectorIds.filter((id) => !id.startsWith(USER_VECTOR_PREFIX));
}
