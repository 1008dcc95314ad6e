import { readRequest, type JsonFields } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { caseOf } from '../cases/case.js';
import type { StoredProblem } from '../report/baseline.js';
import { NO_ANSWER, outcomeOf } from '../report/outcomes.js';
import { gaveNoAnswer, viaOf, type Failure } from '../answers/trial-result.js';
import type { Origin } from '../runner/trial.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Experiments } from './experiments.js';
import { isSameRequest, type Problem } from '../runner/problem.js';
import { smallestSequence } from './sequence.js';

/** A crash of state comes by chance, so a run may have twice the known number and two more, in this many requests. */
const REQUESTS_OF_AN_ALLOWANCE = 100_000;

export interface StateFailure {
  readonly failure: Failure;
  readonly origin: Origin;
  /** Whether it failed again on the same process. Known only where the order of cases is always the same. */
  readonly lasts?: boolean;
}

export function wayOfFailing({ answer }: Failure): string {
  return answer.kind === 'breakdown' ? NO_ANSWER : answer.kind === 'error' ? 'refusal' : 'wrong-answer';
}

/**
 * The problems of cases that fail after other requests and pass without them. A search for the requests takes many
 * new processes, so failures that go the same way, need the same and last as long share one.
 */
export class StateProblems {
  /** What the baseline lists, and its replay did not bring back. */
  readonly dormant: StoredProblem[] = [];

  constructor(private readonly experiments: Experiments) {}

  async problemOf(found: StateFailure): Promise<Problem | undefined> {
    const { failure, lasts } = found;
    if (gaveNoAnswer(failure)) return this.#crash(found);
    this.experiments.hasState = true;
    const isAlike = ({ needs = [], answer, lasts: itLasts, requests }: StoredProblem): boolean =>
      answer !== NO_ANSWER &&
      (requests?.at(-1)?.op ?? failure.request.op) === failure.request.op &&
      (lasts === undefined ||
        (answer === wayOfFailing(failure) &&
          itLasts === lasts &&
          needs.every((need) => failure.input.marks.has(need))));
    const known = this.experiments.problems.find(({ sequence, needs, failure: own }) => {
      if (!sequence || gaveNoAnswer(own)) return false;
      return (
        sequence.earlier.length === 0 ||
        isAlike({ needs, answer: wayOfFailing(own), lasts: sequence.lasts, requests: [{ op: own.request.op }] })
      );
    });
    return known ?? this.#wake(this.dormant.find(isAlike), found) ?? this.#search(found);
  }

  async #crash(found: StateFailure): Promise<Problem | undefined> {
    const { failure } = found;
    const { problems, budget, examiner } = this.experiments;
    const crashes = problems.filter(({ sequence, failure: own }) => sequence && gaveNoAnswer(own));
    const hasRoom = ({ stored, sequence }: Problem): boolean =>
      (sequence?.crashes ?? 0) <
      (2 * ((stored && stored.crashes) || 1) + 2) * Math.ceil(examiner.requests / REQUESTS_OF_AN_ALLOWANCE);
    const isItsCrash = (stored: StoredProblem | false | undefined): boolean =>
      !!stored && stored.answer === NO_ANSWER && this.#mayCrash(stored, failure);
    const listed = crashes.find(({ stored }) => isItsCrash(stored)) ?? this.#wake(this.dormant.find(isItsCrash), found);
    const isAllowed = listed && hasRoom(listed);
    const problem = isAllowed ? listed : (crashes.find(({ isKnown }) => !isKnown) ?? (await this.#search(found)));
    if (problem?.sequence) problem.sequence.crashes = (problem.sequence.crashes ?? 0) + 1;
    if (!isAllowed && failure.answer.kind === 'breakdown') budget.spend(failure.answer, true);
    return problem;
  }

  /** No experiment can show what such a crash needs, but one in the midst of a refusal accounts for no other. */
  #mayCrash({ requests = [] }: StoredProblem, { input }: Failure): boolean {
    const isRefused = (request: JsonFields): boolean =>
      markCase(caseOf(readRequest(request)), input.marks.limits).marks.refusals.size > 0;
    return input.marks.refusals.size > 0 || !requests.slice(-1).some(isRefused);
  }

  #wake(stored: StoredProblem | undefined, { failure, origin }: StateFailure): Problem | undefined {
    if (!stored) return undefined;
    this.dormant.splice(this.dormant.indexOf(stored), 1);
    const sequence = { earlier: (stored.requests ?? []).slice(0, -1).map(readRequest), lasts: stored.lasts ?? false };
    return this.#add({ failure, origin, needs: stored.needs ?? [], sequence, stored, isKnown: true });
  }

  async #search({ failure, origin, lasts = false }: StateFailure): Promise<Problem | undefined> {
    const smallest = await smallestSequence(failure, this.experiments);
    await this.experiments.examiner.restart();
    // A timeout that doesn't come again is as likely the machine's doing as the adapter's.
    if (!smallest && failure.answer.kind === 'breakdown' && failure.answer.cause === 'hang') return undefined;
    const { earlier = [], needs = [], failure: small = failure } = smallest ?? {};
    const peers = this.experiments.problems.filter(
      ({ sequence, failure: other }) => sequence && !gaveNoAnswer(small) && !gaveNoAnswer(other),
    );
    const hasItsCause = ({ sequence }: Problem): boolean => isSameRequest(sequence?.earlier.at(-1), earlier.at(-1));
    const hasItsEffect = ({ failure: other }: Problem): boolean =>
      isSameRequest(other.request, small.request) && outcomeOf(other) === outcomeOf(small);
    const same = peers.find((peer) => hasItsCause(peer) && hasItsEffect(peer) && peer.sequence?.lasts === lasts);
    if (same) return same;
    const twin = peers.find((peer) => hasItsCause(peer) || hasItsEffect(peer));
    const variantOf = twin?.variantOf ?? twin;
    return this.#add({
      failure: small,
      origin,
      needs,
      sequence: { earlier, lasts },
      variantOf,
      isKnown: twin?.isKnown ?? false,
    });
  }

  #add(found: Omit<Problem, 'rule' | 'failsVia'>): Problem {
    const problem = { ...found, rule: REPEATABLE_RULE, failsVia: new Set([viaOf(found.failure.input.marks)]) };
    this.experiments.problems.push(problem);
    return problem;
  }
}
