import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { viaOf } from '../answers/trial-result.js';
import { listedProblemsOf, type ListedProblem } from '../gate/baseline.js';
import { sameInputs } from '../gate/expectations.js';
import { partsOf, writeParts } from '../gate/results.js';
import { dependsOnOrder, EARLIER_REQUESTS, isLikeCase } from '../gate/search.js';
import { isOfSelectedLaw } from '../gate/selection.js';
import { decide, hasChanges, type Decision } from '../gate/verdict.js';
import { sortedBy } from '../report/order.js';
import { confirm } from './confirm.js';
import { problemOfEarlierRequests } from './earlier-requests.js';
import { explain, smallestFirst } from './explain.js';
import { Problem } from './problem.js';
import type { Recorder } from './recorder.js';
import { isWanted, type Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** Sums up the failures of a run as problems, for people to read. */
export async function problemsOf(recorder: Recorder, run: Run): Promise<Problem[]> {
  const { changes, unexpected } = comparisonOf(recorder, run);
  const listed = hasChanges(changes) || unexpected.length > 0 ? undefined : await asListed(recorder, run);
  const found = listed ?? (await afresh(recorder, run));
  recorder.dependsOnOrder ||= found.some(({ earlier }) => earlier);
  const ofCrashes = await problemOfEarlierRequests(recorder.crashes, run, { isKnown: !!listed });
  return [...(await ofChange(found, recorder, run)), ...found, ...ofCrashes.map((problem) => problem.asStored())];
}

function comparisonOf(recorder: Recorder, { plan: { baseline, strict } }: Run): Decision {
  return decide({ results: recorder.results(), cases: recorder.tally.cases, strict, isComplete: true }, baseline);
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

/** The baseline's own problems, where every case has its stored outcome. Nothing is shrunk, so a green gate asks little. */
async function asListed(recorder: Recorder, run: Run): Promise<Problem[] | undefined> {
  // Those that need the most come first, as they say the most of a case that is like several.
  const listed = sortedBy(listedProblemsOf(run.plan.baseline), ({ stored }) => [-(stored.needs?.length ?? 0)]);
  const groups = new Map<ListedProblem, FailedTrial[]>(listed.map((problem) => [problem, []]));
  for (const failure of smallestFirst(recorder.failures)) {
    const { id } = failure.origin;
    const entry = recorder.entryOf(id) ?? { id, outcome: failure.outcome };
    const shownBy = listed.filter(({ stored }) => stored.case === id);
    const like = listed.find(isLikeCase(entry)) ?? listed.find(({ stored }) => dependsOnOrder(stored));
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

/**
 * Problems that show how the run differs from its baseline. Those that were `found` can't, because they mix the change with
 * the old bugs, unless the baseline lists none.
 */
async function ofChange(found: readonly Problem[], recorder: Recorder, run: Run): Promise<Problem[]> {
  const { baseline } = run.plan;
  const oldProblems = listedProblemsOf(baseline).map(({ stored }) => stored);
  if (!baseline || oldProblems.length === 0) return [];
  const { nowWrong, failOtherwise, nowRight } = comparisonOf(recorder, run).changes;
  const hasSameInput = sameInputs(baseline, recorder.results());
  const failuresOf = (ids: readonly string[]): FailedTrial[] => {
    const wanted = new Set(ids.filter(hasSameInput));
    return recorder.failures.filter(({ origin }) => wanted.has(origin.id));
  };
  const ofOrder = new Set(
    found.flatMap(({ earlier, failures }) => (earlier ? failures : [])).map(({ origin }) => origin.id),
  );
  const isOfOrder = ({ origin }: FailedTrial): boolean => ofOrder.has(origin.id);

  // A case that was right says the most, unless a known bug that depends on the order may have moved to it.
  const wereRight = failuresOf(nowWrong);
  const telling = wereRight.filter((failure) => !(baseline.dependsOnOrder && isOfOrder(failure)));
  // After a fix, the cases that had two bugs fail in another way, and that is no news.
  const wereWrong = nowRight.length > 0 ? [] : failuresOf(failOtherwise);
  const failures = [telling, wereRight, wereWrong].find(({ length }) => length > 0) ?? [];
  const isNowWrong = new Set(nowWrong);
  const oldFailures = recorder.failures.filter(({ origin }) => !isNowWrong.has(origin.id));
  const { problems, afterOthers } = await explain(
    failures.filter((failure) => !isOfOrder(failure)),
    run,
    { hasState: ofOrder.size > 0, change: { oldProblems, oldFailures } },
  );
  return [...problems, ...(await problemOfEarlierRequests([...failures.filter(isOfOrder), ...afterOthers], run))];
}
