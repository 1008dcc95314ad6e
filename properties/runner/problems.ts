import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { viaOf } from '../answers/trial-result.js';
import { dependsOnOrder, EARLIER_REQUESTS, listedProblemsOf, type ListedProblem } from '../gate/baseline.js';
import { hasAllNeedsOf, likenessOfCase } from '../gate/search.js';
import { ifComplete, inCurrentFormat, problemsListedIn } from '../report/older-formats.js';
import { sortedBy } from '../report/order.js';
import { isFailing } from '../gate/outcomes.js';
import { partsOf, writeParts } from '../gate/results.js';
import { isOfSelectedLaw } from '../gate/selection.js';
import { casesNowRight, compare, differs } from '../gate/verdict.js';
import { confirm } from './confirm.js';
import { problemOfCrashes, problemOfEarlierRequests } from './earlier-requests.js';
import { explain, smallestFirst } from './explain.js';
import { Problem } from './problem.js';
import type { Recorder } from './recorder.js';
import { isWanted, type Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** Sums up the failures of a run as problems, for people to read. */
export async function problemsOf(recorder: Recorder, run: Run): Promise<Problem[]> {
  const listed = await asListed(recorder, run);
  const problems = listed ?? (await withRegressionsApart(await afresh(recorder, run), recorder, run));
  const ofCrashes = await problemOfCrashes(recorder.crashes, run, { isKnown: !!listed });
  return [...problems, ...ofCrashes.map((problem) => problem.asStored())];
}

function isToExplain({ input, origin, mismatch }: FailedTrial, run: Run): boolean {
  return isOfSelectedLaw(origin.id, run.plan.selected) || isWanted(run, input, origin.rule, mismatch.rule);
}

/** This takes no notice of the baseline, so an update writes what a first run would. */
async function afresh(recorder: Recorder, run: Run): Promise<Problem[]> {
  const confirmed = await confirm(recorder, run);
  const failures = confirmed.failures.filter((failure) => isToExplain(failure, run));
  const explained = await explain(failures, run, { hasState: confirmed.afterOthers.length > 0 });
  const afterOthers = [...confirmed.afterOthers, ...explained.afterOthers];
  for (const { origin } of afterOthers)
    recorder.amend(origin.id, (entry) => ({
      parts: writeParts([...partsOf(entry), REPEATABLE_RULE, EARLIER_REQUESTS]),
    }));
  return [...explained.problems, ...(await problemOfEarlierRequests(afterOthers, run))].map((each) => each.asStored());
}

/** The baseline's own problems, if every case has its stored outcome. Then nothing is shrunk, and a green gate asks little. */
async function asListed(recorder: Recorder, run: Run): Promise<Problem[] | undefined> {
  const [baseline, results] = [ifComplete(run.plan.baseline), recorder.results()];
  const comparisons = compare(results, baseline, recorder.tally.cases);
  const isAsStored = results.entries.every(({ id, outcome }) =>
    isFailing(outcome) ? comparisons.get(id) === 'known' : !differs(comparisons.get(id)),
  );
  if (!isAsStored || casesNowRight(results, baseline).length > 0) return undefined;

  // Those that need the most come first, as they say the most of a case that is like several.
  const listed = sortedBy(listedProblemsOf(baseline), ({ stored }) => [-(stored.needs?.length ?? 0)]);
  const groups = new Map<ListedProblem, FailedTrial[]>(listed.map((problem) => [problem, []]));
  for (const failure of smallestFirst(recorder.failures)) {
    const { id } = failure.origin;
    const likeness = likenessOfCase(recorder.entryOf(id) ?? { id, outcome: failure.outcome });
    const shownBy = listed.filter(({ stored }) => stored.case === id);
    const like =
      listed.find(({ stored }) => hasAllNeedsOf(stored, likeness)) ??
      listed.find(({ stored }) => dependsOnOrder(stored));
    for (const problem of shownBy) groups.get(problem)?.unshift(failure);
    if (shownBy.length > 0) continue;
    if (like) groups.get(like)?.push(failure);
    else if (isToExplain(failure, run)) return undefined;
  }

  const problems: Problem[] = [];
  for (const [{ rule, stored }, failures] of groups) {
    const [first] = failures;
    if (!first) continue;
    const [problem = new Problem(rule, first, stored.needs ?? [])] = dependsOnOrder(stored)
      ? await problemOfEarlierRequests(failures, run, { isKnown: true })
      : [];
    for (const via of [...(stored.via ?? []), ...failures.map(({ input }) => viaOf(input.marks))]) problem.via.add(via);
    problems.push(Object.assign(problem, { failures, stored }));
  }
  return problems;
}

/** A case that differs from the baseline may have been folded into a known bug. It then gets a problem of its own. */
async function withRegressionsApart(problems: readonly Problem[], recorder: Recorder, run: Run): Promise<Problem[]> {
  if (!run.plan.baseline) return [...problems];
  const { baseline, results } = inCurrentFormat(run.plan.baseline, recorder.results());
  const comparisons = compare(results, baseline, recorder.tally.cases);
  const isKnown = ({ origin }: FailedTrial): boolean => comparisons.get(origin.id) === 'known';
  const isRegression = ({ origin }: FailedTrial): boolean => differs(comparisons.get(origin.id));
  const listed = problemsListedIn(run.plan.baseline);
  const isKnownBug = ({ failure, failures, needs, stored }: Problem): boolean => {
    const likeness = { ...stored, outcome: stored?.answer, parts: [...failure.input.marks.parts, ...needs] };
    return failures.some(isKnown) && (isKnown(failure) || listed.some((other) => hasAllNeedsOf(other, likeness)));
  };

  const explained = new Set(problems.flatMap(({ failures }) => failures.map(({ origin }) => origin.id)));
  const regressions = recorder.failures.filter((failure) => isRegression(failure) && !explained.has(failure.origin.id));
  const afterOthers: FailedTrial[] = [];
  const known = problems.filter(isKnownBug);
  for (const problem of known) {
    (problem.earlier ? afterOthers : regressions).push(...problem.failures.filter(isRegression));
    problem.failures = problem.failures.filter((failure) => !isRegression(failure));
  }
  // Shrinking could lead back to the known bug.
  const found = problems.filter((problem) => !problem.earlier && !known.includes(problem));
  const apart = await explain(regressions, run, {
    hasState: problems.some(({ earlier }) => earlier),
    keepsCases: true,
    found,
  });
  const ofOrder = await problemOfEarlierRequests([...afterOthers, ...apart.afterOthers], run);
  return [...new Set([...problems, ...apart.problems, ...ofOrder])];
}
