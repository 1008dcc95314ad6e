import { isSmall } from '../cases/case.js';
import type { Gate, Standing } from '../report/gate.js';
import { gaveNoAnswer, viaOf } from '../answers/trial-result.js';
import { inBulk, type Experiments } from './experiments.js';
import { investigate } from './investigate.js';
import { join, needsMore, type Explanation } from './join.js';
import { holds, mayExplain, nameOf, type Problem } from '../runner/problem.js';
import { recognized } from './remembered.js';
import type { StateProblems } from './state.js';
import { isOpen, refusalsLast, type Retrials, type Suspect } from './suspects.js';

/** What the baseline lists goes first, so that a regression is told from it. */
const STANDINGS: readonly Standing[] = ['listed', 'regressed', 'changed', 'unseen'];
/** One case can hold several bugs. */
const MAX_BUGS_A_CASE = 4;
const MAX_PASSES = 5;
/** Past this many, a rule's further failures are listed together, and not told apart. */
const MAX_PROBLEMS = 300;

/** Finds the problem behind each failure. docs/architecture.md tells how. */
export class Explainer {
  readonly #triedParts = new Map<Problem, Set<string>>();
  readonly #echoes = new Map<Problem | string, Problem>();

  constructor(
    private readonly experiments: Experiments,
    private readonly state: StateProblems,
    private readonly retrials: Retrials,
    private readonly gate: Gate,
  ) {}

  /** The last pass finds no problem, and so is just what a later run does whose baseline has them all. */
  async explain(suspects: readonly Suspect[]): Promise<void> {
    const { problems } = this.experiments;
    for (const standing of STANDINGS) {
      const group = suspects.filter((suspect) => suspect.standing === standing);
      let known: number | undefined;
      for (let pass = 0; known !== problems.length && pass < MAX_PASSES; pass++) {
        const found = known === undefined ? undefined : problems.slice(known);
        known = problems.length;
        // Asking again after no answer takes a process or a timeout.
        await this.#pass(
          group.filter(({ afresh, first }) => !afresh && (!found || !gaveNoAnswer(first))),
          found,
        );
      }
    }
  }

  /**
   * After the first pass, only the problems `found` in the one before can change where a failure belongs. A large
   * fixed case stays, as its outcome is recorded.
   */
  async #pass(suspects: readonly Suspect[], found?: readonly Problem[]): Promise<void> {
    const { experiments } = this;
    const mayMove = ({ trial, first, explanation }: Suspect): boolean =>
      !found ||
      !explanation ||
      ((!trial.id || isSmall(first.input.testCase)) &&
        found.some((problem) => problem !== explanation.problem && holds(first.input, problem)));
    const moving = suspects.filter(mayMove);
    for (const suspect of moving) Object.assign(suspect, { failure: suspect.first, explanation: undefined });
    await this.#joinAll(moving);
    await inBulk(suspects, async (suspect) => {
      const problem = suspect.standing !== 'listed' && suspect.explanation?.problem;
      if (problem && !problem.isKnown && (await needsMore(suspect.first, problem, this.#triedParts, experiments)))
        suspect.explanation = undefined;
    });
    for (let open = suspects.filter(isOpen); open[0]; open = open.slice(1).filter(isOpen)) {
      const count = experiments.problems.length;
      await this.#solve(open[0], open.slice(1));
      const added = experiments.problems.slice(count);
      await this.#joinAll(
        open.filter((each) => isOpen(each) && added.some((problem) => holds(each.failure.input, problem))),
      );
    }
  }

  /** A case that passed when the baseline was written can't be the doing of a problem that it has. */
  #peersOf({ standing }: Suspect): Problem[] {
    const peers = this.experiments.stateless.filter(({ isKnown }) => standing !== 'regressed' || !isKnown);
    const isLater = ({ isKnown }: Problem): number => Number(isKnown === (standing === 'changed'));
    // Of two problems that a case holds, the one that needs more says more.
    return peers.sort(
      (a, b) =>
        isLater(a) - isLater(b) || b.needs.length - a.needs.length || (a.needs.join() < b.needs.join() ? -1 : 1),
    );
  }

  async #joinAll(suspects: readonly Suspect[]): Promise<void> {
    const { experiments } = this;
    const peers = suspects[0] ? this.#peersOf(suspects[0]) : [];
    const withState = [...peers, ...experiments.problems.filter(({ sequence }) => sequence)];
    await inBulk(suspects, async (suspect) => {
      const { trial, failure, standing } = suspect;
      // A fixed case is asked again instead, since its outcome is recorded.
      const joined = await join(failure, trial.id ? peers : withState, experiments, trial.origin.rule);
      if ('problem' in joined) return this.#settle(suspect, joined);
      if (standing !== 'regressed' || !this.#hasKnown) return void (suspect.failure = joined);
      // With the new problem out of it, a case may meet a known one that its right result never reached.
      const problem = joined !== failure && peers.find((peer) => mayExplain(peer, failure));
      if (problem && 'problem' in (await join(joined, experiments.known, experiments)))
        this.#settle(suspect, { problem, clearsRule: false });
    });
    if (!experiments.hasState) return;
    // That its plain version passed says nothing if the case itself passes by now.
    const joined = suspects.filter(
      ({ trial, first, explanation, standing }) =>
        explanation && trial.id && standing !== 'listed' && !gaveNoAnswer(first),
    );
    await this.retrials.retry(joined);
  }

  get #hasKnown(): boolean {
    return this.experiments.problems.some(({ isKnown }) => isKnown);
  }

  async #solve(suspect: Suspect, others: readonly Suspect[]): Promise<void> {
    const { experiments } = this;
    const { origin } = suspect.trial;
    const isKnown = suspect.standing === 'listed';
    const listed = recognized(suspect.failure, origin, this.gate.baseline);
    if (listed && isKnown) return this.#settle(suspect, { problem: this.#added(listed), clearsRule: false });
    if (experiments.problems.length >= MAX_PROBLEMS) return this.#lump(suspect);
    // Shrinking on a process that earlier requests have spoilt would lead anywhere.
    const mayBeOfState = experiments.hasState || (!isKnown && gaveNoAnswer(suspect.failure));
    if (mayBeOfState && (await this.#passesAlone(suspect, others))) return;

    for (let round = 1, isCareful = false; ; round++) {
      const { failure, standing } = suspect;
      // Shrinking could lead to a bug that the baseline lists, and a regression is shown by a case that regressed.
      const hasRegressed = standing === 'regressed' && this.#hasKnown;
      const keepsCase = hasRegressed && isSmall(failure.input.testCase);
      const problem = await investigate(
        { failure, origin, peers: this.#peersOf(suspect), isKnown, hasRegressed, keepsCase, isCareful },
        experiments,
      );
      if (!('needs' in problem)) {
        if (await this.#passesAlone(suspect, others)) return;
        const ofState = await this.state.problemOf({ failure: problem, origin });
        isCareful = true;
        if (round < MAX_BUGS_A_CASE) continue;
        return this.#settle(suspect, ofState && { problem: ofState, clearsRule: false });
      }
      const joined = await join(failure, [problem, ...this.#peersOf(suspect)], experiments, origin.rule);
      if ('problem' in joined) return this.#settle(suspect, joined);
      if (joined === failure || keepsCase || round === MAX_BUGS_A_CASE)
        return this.#settle(suspect, { problem, clearsRule: false });
      suspect.failure = joined;
    }
  }

  /** If it does, earlier requests were to blame, and the others are asked again while the process is young. */
  async #passesAlone(suspect: Suspect, others: readonly Suspect[]): Promise<boolean> {
    const { experiments } = this;
    const { first } = suspect;
    const alone = await experiments.askAfter([], first, first.input);
    if (alone.failure && gaveNoAnswer(alone.failure) === gaveNoAnswer(first)) {
      // Earlier requests may have spoilt the tries at joining them.
      suspect.failure = { ...alone.failure, earlier: first.earlier };
      await this.#joinAll([suspect]);
      if (isOpen(suspect)) return false;
      for (const lot of refusalsLast(others)) await this.#joinAll(lot);
      return true;
    }
    await this.retrials.retry(others, [suspect, alone]);
    return true;
  }

  /** A listed case that fails in another way is a difference, even where a known problem is behind it. */
  #settle(suspect: Suspect, explanation: Explanation | undefined): void {
    const known = suspect.standing === 'changed' && explanation?.problem.isKnown && explanation.problem;
    if (!explanation || !known) return void (suspect.explanation = explanation);
    const problem = this.#echo(known.variantOf ?? known, suspect, {
      rule: known.rule,
      needs: known.needs,
      stored: false,
    });
    suspect.explanation = { ...explanation, problem };
  }

  #lump(suspect: Suspect): void {
    const { failure, trial, standing } = suspect;
    const rule = trial.origin.rule ?? nameOf(failure, [], trial.origin, this.experiments.vectors.commonness);
    suspect.explanation = {
      problem: this.#echo(`${rule} ${standing}`, suspect, { rule, needs: [] }),
      clearsRule: false,
    };
  }

  /** A problem that only holds cases for the report, and explains none. */
  #echo(key: Problem | string, { failure, trial }: Suspect, of: Pick<Problem, 'rule' | 'needs' | 'stored'>): Problem {
    const failsVia = new Set([viaOf(failure.input.marks)]);
    const echo =
      this.#echoes.get(key) ??
      this.#added({
        ...of,
        failure: { ...failure, standsAlone: true },
        origin: trial.origin,
        failsVia,
        isKnown: false,
      });
    this.#echoes.set(key, echo);
    return echo;
  }

  #added(problem: Problem): Problem {
    this.experiments.problems.push(problem);
    return problem;
  }
}
