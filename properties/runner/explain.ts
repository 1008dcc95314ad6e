import { VIAS, type Via } from '../../vectors/calls.js';
import { gaveNoAnswer, isAsGrave, isCostly, viaOf, type Failure } from '../answers/trial-result.js';
import { isSendable, markCase } from '../cases/marks/mark-case.js';
import { weightOf } from '../fixed-cases/index.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import { sortedBy } from '../report/order.js';
import { causeOf } from './causes.js';
import { clearOfOldBugs, shrinkChange, type Change } from './change.js';
import { failsAsFirstRequest } from './confirm.js';
import { needsOf } from './needs.js';
import { Problem, ruleFor } from './problem.js';
import { maskedRuleIn, type Run } from './run.js';
import { shrink, type Probe } from './shrink.js';
import { failedTrial, hasPart, type FailedTrial } from './trial.js';

/** Past this many, a failure is shown as it came. */
const MAX_PROBLEMS = 300;

interface ExplainOptions {
  /** Whether some answers are known to depend on earlier requests. */
  readonly hasState: boolean;
  /** Set if the failures are those that differ from a baseline. Then no case is shown that an old bug may fail. */
  readonly change?: Change;
}

export interface Explained {
  readonly problems: readonly Problem[];
  /** Failures that turned out to pass as the first request of a process. */
  readonly afterOthers: readonly FailedTrial[];
}

/** Shrinks the smallest failure that is left, finds what it needs, folds in those that have the same, and repeats. */
export async function explain(
  failures: readonly FailedTrial[],
  run: Run,
  settings: ExplainOptions,
): Promise<Explained> {
  const explainer = new Explainer(run, settings);
  const left = smallestFirst(failures).reverse();
  for (let failure = left.pop(); failure; failure = left.pop()) left.push(...(await explainer.take(failure)));
  return explainer;
}

/** Fixed cases come first, so that every seed finds their problems alike. */
export function smallestFirst(failures: readonly FailedTrial[]): FailedTrial[] {
  return sortedBy(failures, ({ origin, input, expected }) => [
    Number(origin.kind === 'law'),
    weightOf(input.testCase, expected[0]),
    VIAS.indexOf(viaOf(input.marks)),
  ]);
}

class Explainer implements Explained {
  readonly problems: Problem[] = [];
  readonly afterOthers: FailedTrial[] = [];
  /** Once it is set, a new process confirms each answer. */
  #hasState: boolean;

  constructor(
    private readonly run: Run,
    private readonly settings: ExplainOptions,
  ) {
    this.#hasState = settings.hasState;
  }

  /** Puts the failure into a problem. Returns what has to be taken next. */
  async take(failure: FailedTrial): Promise<FailedTrial[]> {
    let problem = this.problems.find((each) => each.explains(failure));
    if (!problem) {
      const probe = this.#probeFor(failure, this.problems);
      const confirmed = this.#hasState && !gaveNoAnswer(failure) ? await probe.ask(failure.input) : failure;
      if (!confirmed) {
        if (!failure.without) this.afterOthers.push(failure);
        return [];
      }
      problem = await this.#problemOf({ ...failure, ...confirmed }, probe);
      if (!this.problems.includes(problem)) {
        // One failure may have caused another while they were confirmed together.
        if (!this.#hasState && !(await failsAsFirstRequest(problem.failure, this.run))) {
          this.#hasState = true;
          return [failure];
        }
        this.problems.push(problem);
      }
    }
    // Shrinking has led to another bug. The next time, it keeps clear of that one.
    if (problem.mainNeed && !hasPart(failure, problem.mainNeed)) return [failure];
    problem.add(failure);
    return this.#restOf(failure, problem);
  }

  #probeFor(lead: FailedTrial, problems: readonly Problem[]): Probe {
    const { examiner, crashingParts } = this.run;
    const unrelated = problems.filter(
      ({ mainNeed, failure }) =>
        mainNeed && !hasPart(lead, mainNeed) && [undefined, lead.mismatch.rule].includes(failure.mismatch.rule),
    );
    const probe: Probe = {
      ask: async (input) => {
        const mayDependOnOthers = this.#hasState && !examiner.isFresh;
        const { failure } = await examiner.retry(lead, input);
        return failure && mayDependOnOthers ? (await examiner.retryAfter([], lead, input)).failure : failure;
      },
      mayFailOtherwise: (input) =>
        unrelated.some((problem) => problem.isHeldBy(input)) ||
        !!maskedRuleIn(this.run, input) ||
        (gaveNoAnswer(lead) ? !!examiner.givesUp : !!crashingParts.foundIn(input)),
    };
    const { change } = this.settings;
    return change ? clearOfOldBugs(probe, lead, change) : probe;
  }

  /** The problem that the failure shrinks into: one that is known by now, or else a new one. */
  async #problemOf(lead: FailedTrial, probe: Probe): Promise<Problem> {
    const { run, problems } = this;
    const ofCause = await this.#problemOfCause(lead, probe);
    if (ofCause) return ofCause;
    if (lead.isKnownOnlyToItsVector || problems.length >= MAX_PROBLEMS) {
      const rule = ruleFor(lead, [], run);
      return new Problem(rule, lead, hasPart(lead, rule) ? [rule] : []);
    }
    const { change } = this.settings;
    // Only the baseline can say whether the answer of another call has changed.
    const calls = change ? [] : run.examiner.calls.checking(lead.input.testCase.op);
    const plainest = (await this.#byCall(calls[0], lead, probe)) ?? lead;
    const related = problems.filter(({ mainNeed }) => !mainNeed || hasPart(lead, mainNeed));
    const explaining = (failure: FailedTrial): Problem | undefined => related.find((each) => each.explains(failure));
    const shrunk = (): Promise<Failure> => (change ? shrinkChange(lead, probe, change) : shrink(plainest, probe));
    const small = explaining(plainest) ? plainest : { ...lead, ...(await shrunk()) };
    const known = explaining(small);
    if (known) return known;

    const needs: string[] = [];
    for await (const need of needsOf(small, probe, run)) if (needs.push(need) && gaveNoAnswer(small)) break;
    // The earlier problem was then taken to need more than it does.
    const withSameNeed = related.find((each) => each.needs[0] === needs[0] && each.isOfItsKind(small));
    if (withSameNeed) return withSameNeed;
    const problem = new Problem(ruleFor(small, needs, run), small, needs);
    problem.mayBeOfAnyCall = !!change;
    // The other calls tell a bug in shared code from a bug in one entry point.
    const tryCall = async (via: Via): Promise<unknown> =>
      (await this.#byCall(via, small, probe)) && problem.via.add(via);
    const others = isCostly(small) ? [] : calls;
    // With state, each may need a process of its own.
    if (this.#hasState) for (const via of others) await tryCall(via);
    else await Promise.all(others.map(tryCall));
    return problem;
  }

  async #problemOfCause(lead: FailedTrial, probe: Probe): Promise<Problem | undefined> {
    // Only the baseline can say whether the answer to another case has changed.
    const cause = this.settings.change ? undefined : causeOf(lead);
    const input = cause && markCase(cause.plainest, lead.input.marks.limits);
    const found = input && isSendable(input) && (await probe.ask(input));
    if (!found || causeOf(found) !== cause) return undefined;
    const mismatch = { ...found.mismatch, symptom: cause.symptom };
    const problem =
      this.problems.find((each) => each.cause === cause) ??
      Object.assign(new Problem(cause.need, { ...lead, ...found, mismatch }, [cause.need]), { cause });
    problem.via.add(viaOf(input.marks));
    return problem;
  }

  /** The same case by another call, if it fails alike there. */
  async #byCall(via: Via | undefined, failure: FailedTrial, probe: Probe): Promise<FailedTrial | undefined> {
    if (!via || via === viaOf(failure.input.marks)) return failure;
    const input = markCase(failure.input.testCase, this.run.examiner.calls.limitsOf(via));
    const maySend = isSendable(input) && !this.run.crashingParts.foundIn(input) && !probe.mayFailOtherwise(input);
    const found = maySend && (await probe.ask(input));
    // The explanation begins with the place or the kind of the fault. What follows may depend on the int64 mode.
    const wayOf = ({ mismatch }: Failure): string => `${mismatch.isHarmless} ${mismatch.explanation.split(':')[0]}`;
    return found && isAsGrave(found, failure) && wayOf(found) === wayOf(failure) ? { ...failure, ...found } : undefined;
  }

  /**
   * The case without what its problem needs, if that still fails. A generated case holds so much that it may well meet a
   * second bug, and a warning must never hide a failure.
   */
  async #restOf(failure: FailedTrial, { mainNeed, level }: Problem): Promise<FailedTrial[]> {
    const { origin, input, mismatch, without = [] } = failure;
    const mayHideMore = !this.settings.change && (level === 'should' || origin.kind === 'law');
    if (!mayHideMore || !mainNeed || without.includes(mainNeed) || mismatch.rule) return [];
    const [plain] = plainVersions(input, mainNeed);
    // A new process confirms it only if it is to be a problem of its own, which `take` sees to.
    const maySend = plain && !this.run.crashingParts.foundIn(plain) && !maskedRuleIn(this.run, plain);
    const rest = maySend && (await this.run.examiner.retry(failure, plain)).failure;
    if (!rest) return [];
    const rule = rest.input.marks.exercises(origin.rule) ? origin.rule : undefined;
    return [{ ...failedTrial(rest, { ...origin, rule }), without: [...without, mainNeed] }];
  }
}
