import { entryPointOf, type Via } from '../../vectors/entry-points.js';
import { findRule, USER_RULE } from '../../vectors/rules.js';
import { outcomeOf } from '../report/outcomes.js';
import { gaveNoAnswer, hasPassed, viaOf, type Failure } from '../answers/trial-result.js';
import type { Origin } from '../runner/trial.js';
import { isSendable, markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import type { Experiments } from './experiments.js';
import { join } from './join.js';
import { findNeeds } from './needs.js';
import { hasNeedsOf, isSameRequest, mayExplain, nameOf, type Problem } from '../runner/problem.js';
import { isAsGrave, shrink } from '../runner/shrink.js';

export interface Lead {
  readonly failure: Failure;
  readonly origin: Origin;
  /** The problems that it may turn out to be. */
  readonly peers: readonly Problem[];
  readonly isKnown: boolean;
  /** It is a fixed case that passed when the baseline was written. */
  readonly hasRegressed?: boolean;
  /** The case has to be shown as it is. */
  readonly keepsCase?: boolean;
  /** Only a new process is believed to fail, which takes many. */
  readonly isCareful?: boolean;
}

/**
 * The problem of a failure that joins none as it stands: one of its peers, if it shrinks into that, or else a new one.
 * Gives the smallest failure instead if a new process does not have it.
 */
export async function investigate(lead: Lead, experiments: Experiments): Promise<Problem | Failure> {
  const { failure, origin, peers, isKnown, isCareful } = lead;
  const plainest = lead.keepsCase ? failure : await byPlainestCall(failure, experiments);
  const shared = plainest === failure ? failure : await join(plainest, peers, experiments);
  if ('problem' in shared) return failingAlsoVia(shared.problem, failure);

  const shrunk =
    lead.keepsCase || failure.standsAlone ? plainest : await shrink(plainest, experiments.on(plainest, isCareful));
  const known =
    lead.hasRegressed || origin.kind === 'law' ? await join(shrunk, experiments.known, experiments) : shrunk;
  if ('problem' in known && !lead.hasRegressed) return failingAlsoVia(known.problem, failure);
  // A regression that has shrunk into a known bug is shown as it came.
  const small = 'problem' in known ? plainest : shrunk;
  const same = peers.find(
    (peer) => isSameRequest(peer.failure.request, small.request, true) && isAlike(peer.failure, small, experiments),
  );
  if (same) return failingAlsoVia(same, failure);
  const needs = await needsOf(small, lead, experiments);
  const isTwin = (peer: Problem): boolean =>
    needs.length > 0 && mayExplain(peer, small) && needs.every((need) => peer.failure.input.marks.has(need));
  const twin = peers.find(isTwin);
  if (twin) return failingAlsoVia(twin, failure);

  const variantOf = await shrinksInto(small, needs, peers, experiments);
  if (variantOf && mayExplain(variantOf, small)) return failingAlsoVia(variantOf, failure);
  const isSure =
    (!experiments.hasState && (isKnown || variantOf?.isKnown)) || gaveNoAnswer(small) || small.effortOfAsking;
  const alone = isSure ? small : (await experiments.askAfter([], small, small.input)).failure;
  if (!alone) return small;
  const problem: Problem = {
    rule: small.standsAlone
      ? (small.mismatch.rule ?? origin.rule ?? USER_RULE.id)
      : nameOf(small, needs, origin, experiments.vectors.commonness),
    ...{ failure: alone, origin, needs, variantOf },
    ...(await byOtherCalls(alone, experiments)),
    varies: outcomeOf(alone) !== outcomeOf(small),
    isKnown: variantOf?.isKnown ?? isKnown,
  };
  experiments.problems.push(problem);
  return failingAlsoVia(problem, failure);
}

function failingAlsoVia(problem: Problem, { input }: Failure): Problem {
  problem.failsVia.add(viaOf(input.marks));
  return problem;
}

/** Whether one case goes wrong in the same way by two calls. */
function isAlike(a: Failure, b: Failure, { examiner: { calls } }: Experiments): boolean {
  const modeOf = ({ input }: Failure): string => calls.int64Of(viaOf(input.marks));
  const wayOf = ({ answer, mismatch }: Failure): string =>
    (answer.kind === 'error' ? answer.className : '') + mismatch.explanation.replace(/\d+/g, '');
  const holdsInt64 = a.input.marks.has('decode/int/int64');
  return isAsGrave(a, b) && (wayOf(a) === wayOf(b) || (holdsInt64 && modeOf(a) !== modeOf(b)));
}

async function byPlainestCall(failure: Failure, experiments: Experiments): Promise<Failure> {
  const { calls } = experiments.examiner;
  const { testCase, marks } = failure.input;
  const [via = viaOf(marks)] = calls.carrying(testCase.op);
  const input = markCase(testCase, calls.limitsOf(via));
  const found = via !== viaOf(marks) && isSendable(input) && (await experiments.ask(failure, input)).failure;
  return found && isAlike(found, failure, experiments) ? found : failure;
}

/** Asks the smallest case by the other calls too, which tells a bug in shared code from a bug in one entry point. */
async function byOtherCalls(failure: Failure, experiments: Experiments): Promise<Pick<Problem, 'failsVia' | 'spares'>> {
  const { calls } = experiments.examiner;
  const { testCase, marks } = failure.input;
  const failsVia = new Set<Via>([viaOf(marks)]);
  const asked = new Set([entryPointOf(viaOf(marks))]);
  const spares: string[] = [];
  // Where each try takes a process, a timeout or many calls, one call stands for its entry point.
  const isCostly = gaveNoAnswer(failure) || failure.effortOfAsking !== undefined;
  for (const via of calls.carrying(testCase.op)) {
    const input = markCase(testCase, calls.limitsOf(via));
    if (failsVia.has(via) || !isSendable(input) || (isCostly && asked.has(entryPointOf(via)))) continue;
    if (!gaveNoAnswer(failure) && experiments.fatalIn(input)) continue;
    asked.add(entryPointOf(via));
    const result = await experiments.ask(failure, input);
    if (result.failure && isAlike(result.failure, failure, experiments)) failsVia.add(via);
    else if (result.failure ?? hasPassed(result)) spares.push(entryPointOf(via));
  }
  return { failsVia, spares: gaveNoAnswer(failure) ? spares : undefined };
}

async function needsOf(small: Failure, { origin, isCareful }: Lead, experiments: Experiments): Promise<string[]> {
  if (small.standsAlone) return [origin.rule ?? USER_RULE.id];
  const { vectors } = experiments;
  const options = experiments.on(small, isCareful);
  const needs = await findNeeds(small, options, vectors.commonness);
  const [rarest = ''] = needs;
  if (needs.length < 2 || !findRule(rarest) || small.effortOfAsking) return needs;
  // The rarest is enough by itself if each of its vectors fails.
  const inputs = vectors.casesOf(rarest).map((testCase) => markCase(testCase, small.input.marks.limits));
  const sendable = inputs.filter(({ marks }) => marks.offLimits.size === 0);
  for (const input of sendable) if (!(await options.ask(input))) return needs;
  return sendable.length > 1 ? [rarest] : needs;
}

/** The peer that turns into the same case as this one, if each may shrink anywhere but must keep the peer's rarest need. */
async function shrinksInto(
  small: Failure,
  needs: readonly string[],
  peers: readonly Problem[],
  experiments: Experiments,
): Promise<Problem | undefined> {
  if (gaveNoAnswer(small) || small.standsAlone || small.effortOfAsking) return undefined;
  const via = viaOf(small.input.marks);
  const akin = peers.filter(
    ({ failure, failsVia }) => isAsGrave(failure, small) && !failure.standsAlone && failsVia.has(via),
  );
  for (const rarest of needs.filter((need) => akin.some((peer) => peer.needs[0] === need))) {
    const strays = (input: MarkedCase): boolean => !input.marks.has(rarest) || !!experiments.fatalIn(input);
    const freely = (failure: Failure): Promise<Failure> => shrink(failure, { ...experiments.on(failure), strays });
    const smaller = await freely(small);
    for (const peer of akin.filter((each) => each.needs[0] === rarest)) {
      const extra = needs.find((need) => !peer.failure.input.marks.has(need));
      const hasLostItsOwn = hasNeedsOf(peer, smaller.input) && !smaller.input.marks.has(extra ?? '');
      const isOne =
        hasLostItsOwn ||
        (await bordersOn(peer, small, needs, experiments)) ||
        isSameRequest((await freely(peer.failure)).request, smaller.request, true);
      if (isOne) return peer.variantOf ?? peer;
    }
  }
  return undefined;
}

/** Whether the case has all that the peer needs, and still fails, once a part that only it needs is made plain. */
async function bordersOn(
  peer: Problem,
  small: Failure,
  needs: readonly string[],
  experiments: Experiments,
): Promise<boolean> {
  for (const own of needs.filter((need) => !peer.failure.input.marks.has(need))) {
    for (const version of plainVersions(small.input, own)) {
      const isPeers = hasNeedsOf(peer, version) && !experiments.fatalIn(version);
      if (isPeers && (await experiments.ask(small, version)).failure) return true;
    }
  }
  return false;
}
