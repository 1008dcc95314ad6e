import { FORMATS } from '../../vectors/files/schema.js';
import { EMPTY_BASELINE, type Baseline, type BaselineEntry } from '../gate/baseline.js';
import { casesNowRight, inSameOrder, recordsRun, sameInputs } from '../gate/expectations.js';
import { crashesAllowedAfter, isFailing, NOT_SENT, readOutcomes, VARIES, writeOutcomes } from '../gate/outcomes.js';
import { casesOfRun, includesCasesOf, kindOf, type Results } from '../gate/results.js';
import { isOfChanceCrashes } from '../gate/search.js';
import { applyBaseline } from './apply-baseline.js';
import { reasonsCarriedOver } from './old-problems.js';
import { allProblemsOf, asSaved, resultsOf, type ProblemReport, type Report } from './report.js';

type Failures = Baseline['failures'];

/**
 * The baseline that this report matches. After a run that had all the cases of the old one, that is what a first run would
 * write, with the old reasons. A narrower run changes only the lines of the cases that it sent, and adds its problems.
 */
export function updatedBaseline(report: Report, old = EMPTY_BASELINE): Baseline {
  const results = resultsOf(report);
  const isNarrower = isNarrowerThan(old, report);
  const seen = results.entries.filter(({ id }) => kindOf(id) === 'crash').length;
  const allowed = isNarrower ? old.crashes : undefined;
  const hasMoreCrashes = seen > Math.max(allowed ?? 0, old.keptCrashes ?? 0);
  const crashes = hasMoreCrashes ? crashesAllowedAfter(seen) : allowed;
  const isToStore = ({ stored }: ProblemReport): boolean => !!stored && (hasMoreCrashes || !isOfChanceCrashes(stored));

  if (isNarrower) {
    const added = allProblemsOf(applyBaseline(report, old)).filter(({ baseline }) => baseline?.status === 'new');
    const { failures, outcomes, ...settings } = old;
    return asSaved({
      ...settings,
      dependsOnOrder: old.dependsOnOrder ?? results.dependsOnOrder,
      crashes,
      failures: withProblems(failures, added.filter(isToStore)),
      outcomes: writeOutcomes(withLinesOf(results, old, readOutcomes(outcomes))),
    });
  }
  const problems = allProblemsOf(report).filter(isToStore);
  return asSaved({
    ...{ format: FORMATS.baseline, suite: report.suite, ...casesOfRun(results), crashes, keptCrashes: old.keptCrashes },
    failures: withProblems(reasonsCarriedOver(old, problems, results), problems),
    outcomes: writeOutcomes(linesOf(results, old)),
  });
}

/** Whether the run left out cases that the baseline's run had. Another seed, or other vectors, take their place instead. */
export function isNarrowerThan(old: Baseline, report: Report): boolean {
  if (!recordsRun(old)) return false;
  const results = resultsOf(report);
  const isPart = !!(report.shard ?? report.missingShards ?? report.stoppedEarly);
  const lacksFiles = (['corpus', 'vectors'] as const).some((kind) => old[kind] && !results[kind]);
  return isPart || lacksFiles || report.runs < (old.runs ?? 0) || !includesCasesOf(results, old);
}

/** A line stays `varies`, which a user may have put in place of a digest. */
function linesOf(results: Results, old: Baseline): Map<string, string> {
  const [written, isSame] = [readOutcomes(old.outcomes), sameInputs(old, results)];
  const isRecorded = sameInputs(results, results);
  const varies = (id: string): boolean => written.get(id) === VARIES && isSame(id);
  const entries = results.entries.filter(({ id }) => isRecorded(id));
  return new Map(entries.map(({ id, outcome }) => [id, isFailing(outcome) && varies(id) ? VARIES : outcome]));
}

function withLinesOf(results: Results, old: Baseline, lines: Map<string, string>): Map<string, string> {
  const [isSame, isInOrder] = [sameInputs(old, results), inSameOrder(old, results)];
  for (const id of casesNowRight(old, results)) lines.delete(id);
  for (const [id, outcome] of linesOf(results, old))
    if (isSame(id) && isInOrder(id) && (outcome !== NOT_SENT || !lines.has(id))) lines.set(id, outcome);
  return lines;
}

/** Rules and inputs are sorted, so that a change to one problem moves no other. */
function withProblems(base: Failures, problems: readonly ProblemReport[]): Failures {
  const failures = new Map<string, BaselineEntry>(Object.entries(base));
  for (const { rule, stored = {} } of problems) {
    const { reason = '', problems: listed = [] } = failures.get(rule) ?? {};
    const all = [...listed.filter(({ input }) => input !== stored.input), stored];
    failures.set(rule, { reason, problems: all.sort((a, b) => ((a.input ?? '') < (b.input ?? '') ? -1 : 1)) });
  }
  return Object.fromEntries([...failures].sort(([a], [b]) => (a < b ? -1 : 1)));
}
