import { entryPointOf, type EntryPoint } from '../../vectors/entry-points.js';
import { EDITION } from '../../vectors/rules.js';
import type { Explanation } from '../blame/join.js';
import { levelOf, type Problem } from '../runner/problem.js';
import type { Failure, TrialResult } from '../answers/trial-result.js';
import type { Origin, Trial } from '../runner/trial.js';
import type { FailingCase } from './report.js';
import { Tally } from '../runner/tally.js';

/** What a problem accounts for. */
export interface Account {
  readonly cases: FailingCase[];
  /** The rules that it breaks, its own first, each with the entry points where it does. */
  readonly breaks: Map<string, Set<EntryPoint>>;
  /** The first edition with a case that shows it. */
  edition: number;
}

/** The facts of a run: what was judged, what failed and how, and which problem stands behind each failure. */
export class Ledger {
  readonly tally: Tally;
  /** For each rule that a problem of another rule breaks, its smallest failing vector. */
  readonly examples = new Map<
    string,
    { readonly failure: Failure; readonly origin: Origin; readonly problem: Problem }
  >();
  /** Rules with a vector that could not be judged, and the rule of the problem in its way. */
  readonly blocked = new Map<string, string>();
  /** The user's vectors that were not sent, each with the reason. */
  readonly notRun = new Map<string, string>();
  readonly #accounts = new Map<Problem, Account>();
  readonly #judged = new Set<string>();
  readonly #skipped = new Set<string>();

  constructor(readonly selected: ReadonlySet<string> | undefined) {
    this.tally = new Tally(selected);
  }

  accountOf(found: Problem): Account {
    const problem = found.variantOf ?? found;
    let account = this.#accounts.get(problem);
    if (!account) {
      const own = new Set([...problem.failsVia].map(entryPointOf));
      this.#accounts.set(
        problem,
        (account = {
          cases: [],
          breaks: new Map([[problem.rule, own]]),
          edition: problem.origin.kind === 'baseline' ? 1 : EDITION,
        }),
      );
    }
    return account;
  }

  count({ origin, ownRule, isCounted, edition }: Trial, result: TrialResult): void {
    if (isCounted) this.tally.add(result, origin.kind === 'law' ? 'generated' : 'vectors', ownRule);
    if (origin.kind === 'user vector' && result.skip)
      this.notRun.set(origin.name, `the adapter skipped it: ${result.skip.reason}`);
    if (origin.kind !== 'vector' || !origin.rule || edition > 1) return;
    if (result.skip) this.#skipped.add(origin.rule);
    else if (result.failure || result.passed.length > 0) this.#judged.add(origin.rule);
  }

  isSkippedThroughout(rule: string): boolean {
    return this.#skipped.has(rule) && !this.#judged.has(rule);
  }

  noteWithheld({ origin }: Trial, problem: Problem): void {
    if (origin.kind === 'user vector')
      this.notRun.set(origin.name, `it holds what ends the adapter: see ${problem.rule}`);
    if (origin.rule && origin.rule !== problem.rule) this.blocked.set(origin.rule, problem.rule);
  }

  /** Without a failure, the case passed on a new process. */
  noteFailure(
    { origin }: Pick<Trial, 'origin'>,
    failure: Failure | undefined,
    failing: FailingCase,
    { problem: found, clearsRule }: Explanation,
  ): void {
    const problem = found.variantOf ?? found;
    const account = this.accountOf(problem);
    account.edition = Math.min(account.edition, failing.edition ?? 1);
    if (!failure) return;
    const breaks = (rule: string): unknown =>
      account.breaks.set(
        rule,
        (account.breaks.get(rule) ?? new Set<EntryPoint>()).add(failing.entryPoint ?? 'function'),
      );
    if (failing.id) account.cases.push(failing);
    if (!problem.sequence) breaks(problem.rule);
    const { rule } = origin;
    if (!rule || rule === problem.rule || (clearsRule && !found.needs.includes(rule))) return;
    // A warning must not turn into a failure by way of the vectors that it spoils.
    if (levelOf(problem.rule, problem.failure) === 'should' && levelOf(rule, failure) === 'must') {
      if (!clearsRule) this.blocked.set(rule, problem.rule);
      return;
    }
    breaks(rule);
    if (!this.examples.has(rule)) this.examples.set(rule, { failure, origin, problem });
  }
}
