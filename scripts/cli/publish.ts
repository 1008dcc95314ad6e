import { join } from 'node:path';
import { applyBaseline } from '../../properties/report/apply-baseline.js';
import type { Baseline, ListedProblem } from '../../properties/gate/baseline.js';
import { changeBetween } from '../../properties/report/old-problems.js';
import { allProblemsOf, resultsOf, type Report } from '../../properties/report/report.js';
import { isNarrowerThan, updatedBaseline } from '../../properties/report/update-baseline.js';
import { loadBaseline, saveBaseline } from '../../properties/stored/baseline-file.js';
import { hasJudgedNothing } from '../../properties/report/rule-status.js';
import { counted, grouped, some } from '../../properties/show/counts.js';
import { checkWritable } from '../../vectors/files/text-file.js';
import { annotations } from './formats/annotations.js';
import { badge } from './formats/badge.js';
import { htmlReport } from './formats/html/page.js';
import { junitReport } from './formats/junit.js';
import { markdownReport } from './formats/markdown.js';
import { problemCount } from './formats/notices.js';
import { terminalMatrix } from './formats/terminal-matrix.js';
import { terminalReport } from './formats/terminal.js';
import { EXIT, usesColour, type Io } from './io.js';
import { baselineOf, checkOutputs, outputsOf, terminalOf, writeOutput } from './outputs.js';
import type { BaselineFlags, OtherFiles } from './outputs.js';
import { saveFailures } from './save-failures.js';

const FORMATS = {
  json: ([report]: readonly Report[]): string => `${JSON.stringify(report, null, 2)}\n`,
  junit: junitReport,
  markdown: markdownReport,
  html: (reports: readonly Report[]): string => htmlReport(reports),
  badge,
};

type Format = keyof typeof FORMATS;

export interface PublishFlags extends Partial<Readonly<Record<Format, string>>>, BaselineFlags {
  readonly saveFailures?: string;
  readonly verbose?: boolean;
}

/** Finds what is wrong with the flags before a long run, not after it. Returns the baseline, if there is one yet. */
export function preparePublishing(
  flags: PublishFlags,
  { reads = [], writes = [] }: OtherFiles = {},
): Baseline | undefined {
  const paths = outputsOf(FORMATS, flags).map(([, path]) => path);
  checkOutputs(paths, { reads, writes: [flags.baseline, ...writes] });
  if (flags.saveFailures !== undefined) checkWritable(join(flags.saveFailures, 'failure.json'));
  return baselineOf(flags, loadBaseline);
}

/** Updates the baseline, prints and writes the reports, and returns the exit code. */
export function publish(
  judged: readonly Report[],
  baseline: Baseline | undefined,
  flags: PublishFlags,
  io: Io,
  lastLine?: string,
): number {
  const notes: string[] = [];
  const reports = judged.map((report) => withBaselineUpdated(report, baseline, flags, notes));
  const single = reports.length === 1 ? reports[0] : undefined;
  const outputs = outputsOf(FORMATS, flags);
  const terminal = terminalOf(outputs, io);
  const style = { colour: usesColour(terminal, io), verbose: flags.verbose ?? false, notes };
  try {
    for (const [format, path] of outputs) writeOutput(path, FORMATS[format](reports), io);
    if (single && flags.saveFailures !== undefined) {
      const kind = single.hasBaseline ? 'new problem' : 'problem';
      notes.push(`Saved ${counted(saveFailures(single, flags.saveFailures), kind)} in ${flags.saveFailures}.`);
    }
  } finally {
    if (single && io.env.GITHUB_ACTIONS === 'true') terminal.write(annotations(single));
    terminal.write(single ? terminalReport(single, style) : terminalMatrix(reports, style));
    if (lastLine) terminal.write(`${lastLine}\n`);
  }
  // A comparison of implementations is no gate.
  return single ? EXIT[single.verdict] : EXIT.pass;
}

function withBaselineUpdated(report: Report, old: Baseline | undefined, flags: PublishFlags, notes: string[]): Report {
  if (!flags.updateBaseline || flags.baseline === undefined) return report;
  if (hasJudgedNothing(report)) {
    notes.push(`Nothing was judged, so ${flags.baseline} is left as it was.`);
    return applyBaseline(report, undefined);
  }
  const baseline = updatedBaseline(report, old);
  saveBaseline(flags.baseline, baseline);
  const stored = allProblemsOf(report).filter((problem) => problem.stored);
  if (old) notes.push(...updateNotes(old, baseline, report, flags.baseline), ...scopeNotes(old, baseline, report));
  else notes.push(`Wrote ${problemCount(stored, report)} to ${flags.baseline}.`);
  // What a narrowed run has no say in stays in the file, and is no news to this run.
  return applyBaseline(report, { ...updatedBaseline(report), failures: baseline.failures });
}

function updateNotes(old: Baseline, baseline: Baseline, report: Report, path: string): string[] {
  const change = changeBetween(old, baseline, resultsOf(report));
  const { fixed, unconfirmed, added, remaining, casesFixed, casesAdded, casesUnchecked } = change;
  const naming = (label: string, rules: readonly string[]): string[] =>
    rules.length > 0 ? [`  ${label}: ${some([...new Set(rules)], 10)}`] : [];
  const rulesOf = (problems: readonly ListedProblem[]): string[] => problems.map(({ rule }) => rule);
  const unseen = unconfirmed.length > 0 ? `, ${unconfirmed.length} not seen again` : '';
  const withOnlyReasons = Object.keys(baseline.failures).filter((rule) => !baseline.failures[rule]?.problems);
  return [
    `Updated the problems in ${path}: ${fixed.length} fixed, ${added.length} new, ${remaining} remain${unseen}.`,
    ...naming('fixed', rulesOf(fixed)),
    ...naming('new', rulesOf(added)),
    ...naming('not seen again, but not shown to be fixed', rulesOf(unconfirmed)),
    `  cases: ${grouped(casesFixed)} are now right, ${grouped(casesAdded)} fail newly or in another way, ${grouped(casesUnchecked)} are no longer checked`,
    ...naming('reasons without a problem, which stay until you delete them', withOnlyReasons),
  ];
}

function scopeNotes(old: Baseline, baseline: Baseline, report: Report): string[] {
  if (isNarrowerThan(old, report))
    return [
      "This run had fewer cases than the baseline's, so no problem, reason or feature was removed. " +
        `A whole run does that: ${wholeRunOf(old)}.`,
    ];
  const [then, now] = [old, baseline].map(({ seed, runs }) => `--seed ${seed ?? ''} --runs ${runs ?? ''}`);
  return old.runs === undefined || then === now
    ? []
    : [`The baseline now holds the generated cases of ${now}, in place of ${then}.`];
}

function wholeRunOf({ runs = 0, corpus, vectors }: Baseline): string {
  const options = [`--runs ${runs}`, corpus && '--corpus', vectors && '--vectors'].filter(Boolean);
  return `one that is not narrowed, and has ${options.join(' and ')}`;
}
