import { applyBaseline } from '../../../properties/report/apply-baseline.js';
import { mergeShards } from '../../../properties/report/merge.js';
import { loadReport } from '../../../properties/stored/report-file.js';
import { some } from '../../../properties/show/counts.js';
import { InputError } from '../../../vectors/input-error.js';
import type { Io } from '../io.js';
import { preparePublishing, publish, type PublishFlags } from '../publish.js';

export function reportCommand(files: readonly string[], flags: PublishFlags, io: Io): number {
  const loaded = files.map(loadReport);
  const reports = mergeShards(loaded);
  // A comparison of runs exits with 0, so the shards of a gate must never be taken for one.
  if (reports.length > 1 && loaded.some(({ shard }) => shard)) {
    const whole = files.filter((_, index) => !loaded[index]?.shard);
    const cause =
      whole.length > 0 ? `shards, and also a whole run in ${some(whole)}` : `the shards of ${reports.length} runs`;
    throw new InputError(
      `these files hold ${cause}. Give only the shards of one run. To compare runs, first merge the shards of each with --json`,
    );
  }
  if (reports.length > 1 && (flags.json ?? flags.badge ?? flags.baseline ?? flags.saveFailures) !== undefined) {
    throw new InputError(
      `--json, --badge, --baseline and --save-failures take one run or its shards, and these files hold ${reports.length} runs`,
    );
  }
  const baseline = preparePublishing(flags);
  return publish(baseline ? reports.map((report) => applyBaseline(report, baseline)) : reports, baseline, flags, io);
}
