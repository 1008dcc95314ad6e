import { applyBaseline } from '../../../properties/report/apply-baseline.js';
import { loadReport, mergeShards } from '../../../properties/report/merge.js';
import { InputError } from '../../../vectors/input-error.js';
import type { Io } from '../io.js';
import { preparePublishing, publish, type PublishFlags } from '../publish.js';

export function reportCommand(files: readonly string[], flags: PublishFlags, io: Io): number {
  const reports = mergeShards(files.map(loadReport));
  if (reports.length > 1 && (flags.json ?? flags.badge ?? flags.baseline ?? flags.saveFailures) !== undefined) {
    throw new InputError(
      `--json, --badge, --baseline and --save-failures take one run or its shards, and these files hold ${reports.length} runs`,
    );
  }
  const baseline = preparePublishing(flags);
  return publish(baseline ? reports.map((report) => applyBaseline(report, baseline)) : reports, baseline, flags, io);
}
