import { VIAS, type Via } from '../../vectors/entry-points.js';
import { hasTag, ruleById } from '../../vectors/rules.js';
import { gaveNoAnswer, isAsGrave, viaOf, type Failure } from '../answers/trial-result.js';
import { isSendable, markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { weightOf } from '../fixed-cases/index.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import type { ListedProblem } from '../report/gate.js';
import { sortedBy } from '../report/order.js';
import { compared } from './compare.js';
import { failsAlone, problemsOfEarlierRequests, type Confirmed } from './confirm.js';
import { needsOf } from './needs.js';
import { Problem, ruleFor } from './problem.js';
import type { Run } from './run.js';
import { shrink, type Probe } from './shrink.js';
import { failedCase, hasPart, type FailedCase } from './trial.js';

/** Past this many, a failure is shown as it came. */
const MAX_PROBLEMS = 300;

/** Step 4: shrinks the smallest failure that is left, finds what it needs, folds in those that have the same, and repeats. */
export async function explain(confirmed: Confirmed, run: Run): Promise<Problem[]> {
  const failures = smallestFirst(confirmed.failures);
  const problems = listedProblems(failures);
  const spoilt = [...confirmed.spoilt];
  let hasState = spoilt.length > 0 || run.gate.hasState;
  let left = failures.filter(({ listed }) => !listed?.stored.input);
  for (let lead = left.shift(); lead; lead = left.shift()) {
    let problem = problems.find((each) => mayJoin(lead, each) && each.explains(lead));
    if (!problem) {
      const probe = probeFor(lead, problems, run, hasState);
      const failure = hasState && !gaveNoAnswer(lead) ? await probe.ask(lead.input) : lead;
      if (!failure) {
        spoilt.push(lead);
        continue;
      }
      problem = await problemOf({ ...lead, ...failure }, probe, problems, run);
      if (!problems.includes(problem)) {
        // Failures may have spoilt each other in step 3 too. From here on, a new process confirms each answer.
        if (!hasState && !(await failsAlone(problem.failure, run))) {
          [hasState, left] = [true, [lead, ...left]];
          continue;
        }
        problems.push(problem);
      }
    }
    // Shrinking has led to another bug. The next time, it keeps clear of that one.
    if (problem.mainNeed && !hasPart(lead, problem.mainNeed)) left.unshift(lead);
    else {
      problem.add(lead);
      left = [...(await restBehindWarning(lead, problem, run, hasState)), ...left];
    }
  }
  return [...problems, ...(await problemsOfEarlierRequests({ ...confirmed, spoilt }, run))];
}

/** What the baseline knows goes first, so that the rest is told from it. Then come regressions, and fixed cases. */
function smallestFirst(failures: readonly FailedCase[]): FailedCase[] {
  const keysOf = ({ status, difference, origin, input, expected }: FailedCase): number[] => [
    ['known', 'regressed', 'changed', 'new', 'newer'].indexOf(difference ?? status ?? 'new'),
    Number(origin.kind === 'law') - Number(origin.kind === 'baseline'),
    weightOf(input.testCase, expected[0]),
    VIAS.indexOf(viaOf(input.marks)),
  ];
  return sortedBy(failures, keysOf);
}

/** The baseline's problems that failures match. They are not shrunk again, so a green gate asks little. */
function listedProblems(failures: readonly FailedCase[]): Problem[] {
  const problems = new Map<ListedProblem, Problem>();
  for (const failure of failures) {
    const { listed } = failure;
    if (!listed?.stored.input) continue;
    const problem = problems.get(listed) ?? new Problem(listed.rule, failure, listed.stored.needs ?? [], 'known');
    problem.stored = listed.stored;
    for (const via of listed.stored.via ?? []) problem.via.add(via);
    problem.add(failure);
    problems.set(listed, problem);
  }
  return [...problems.values()];
}

/** Folding never changes the exit code. But a generated case that shrinks into a stored problem is known after all. */
function mayJoin({ status, difference }: FailedCase, problem: Problem): boolean {
  return status === problem.status || status === 'newer' || (!!problem.stored && !difference);
}

function probeFor(lead: FailedCase, problems: readonly Problem[], run: Run, hasState: boolean): Probe {
  const { examiner, hazards } = run;
  const unrelated = problems.filter(
    ({ mainNeed, failure }) =>
      mainNeed && !hasPart(lead, mainNeed) && [undefined, lead.mismatch.rule].includes(failure.mismatch.rule),
  );
  return {
    async ask(input) {
      const mayBeSpoilt = hasState && !examiner.isFresh;
      const { failure } = await examiner.retry(lead, input);
      return failure && mayBeSpoilt ? (await examiner.retryAfter([], lead, input)).failure : failure;
    },
    strays: (input) =>
      unrelated.some((problem) => problem.isHeldBy(input)) ||
      addsShakyRule(input, lead.input) ||
      (gaveNoAnswer(lead) ? !!examiner.givesUp : !!hazards.foundIn(input)),
  };
}

/** A `should` rule would lower the problem's level, and one that rests on another may fail by chance. */
function addsShakyRule(candidate: MarkedCase, original: MarkedCase): boolean {
  return [...candidate.marks.rules].some((id) => {
    const { level, guardsData, restsOn } = ruleById(id);
    return (level === 'should' || guardsData || restsOn) && !original.marks.rules.has(id) && !hasTag(id, 'incidental');
  });
}

/** The problem that the failure shrinks into: one that is known by now, or else a new one. */
async function problemOf(lead: FailedCase, probe: Probe, problems: readonly Problem[], run: Run): Promise<Problem> {
  if (lead.standsAlone || problems.length >= MAX_PROBLEMS) {
    const rule = ruleFor(lead, [], run);
    return new Problem(rule, lead, hasPart(lead, rule) ? [rule] : [], lead.status);
  }
  const calls = run.examiner.calls.carrying(lead.input.testCase.op);
  // Shrinking could lead to a bug that the baseline lists, and a regression is shown by a case that regressed.
  const keepsCase = lead.difference && Object.keys(run.gate.baseline.failures).length > 0;
  const plainest = keepsCase ? lead : ((await byCall(calls[0], lead, probe, run)) ?? lead);
  const related = problems.filter((each) => mayJoin(lead, each) && (!each.mainNeed || hasPart(lead, each.mainNeed)));
  const explaining = (failure: FailedCase): Problem | undefined => related.find((each) => each.explains(failure));
  const small = keepsCase || explaining(plainest) ? plainest : { ...lead, ...(await shrink(plainest, probe)) };
  const known = explaining(small);
  if (known) return known;

  const isCostly = gaveNoAnswer(small) || small.effortOfAsking !== undefined;
  const needs: string[] = [];
  for await (const need of needsOf(small, probe, run)) if (needs.push(need) && gaveNoAnswer(small)) break;
  const twin = related.find((each) => each.needs[0] === needs[0] && each.isOfItsKind(small));
  if (twin) return twin;
  const problem = new Problem(ruleFor(small, needs, run), small, needs, lead.status);
  // The other calls tell a bug in shared code from a bug in one entry point.
  for (const via of isCostly ? [] : calls) if (await byCall(via, small, probe, run)) problem.via.add(via);
  return problem;
}

/** The same case by another call, if it fails alike there. */
async function byCall(
  via: Via | undefined,
  failure: FailedCase,
  probe: Probe,
  run: Run,
): Promise<FailedCase | undefined> {
  if (!via || via === viaOf(failure.input.marks)) return failure;
  const input = markCase(failure.input.testCase, run.examiner.calls.limitsOf(via));
  const found = isSendable(input) && !run.hazards.foundIn(input) && !probe.strays(input) && (await probe.ask(input));
  // The explanation begins with the place or the kind of the fault. What follows may depend on the int64 mode.
  const wayOf = ({ mismatch }: Failure): string => `${mismatch.isHarmless} ${mismatch.explanation.split(':')[0]}`;
  return found && isAsGrave(found, failure) && wayOf(found) === wayOf(failure) ? { ...failure, ...found } : undefined;
}

/** A warning must not hide a failure. So a case that is folded into one is tried again without what that needs. */
async function restBehindWarning(
  failure: FailedCase,
  problem: Problem,
  run: Run,
  hasState: boolean,
): Promise<FailedCase[]> {
  const { mainNeed, level } = problem;
  if (level === 'must' || !mainNeed || failure.mismatch.rule || failure.status === 'known') return [];
  const probe = probeFor(failure, [], run, hasState);
  const [plain] = plainVersions(failure.input, mainNeed);
  const rest = plain && !run.hazards.foundIn(plain) && (await probe.ask(plain));
  if (!rest) return [];
  const rule = rest.input.marks.rules.has(failure.origin.rule ?? '') ? failure.origin.rule : undefined;
  return [compared(failedCase(rest, { ...failure.origin, id: undefined, rule }), run.gate)].filter(
    ({ status }) => status !== 'known',
  );
}
