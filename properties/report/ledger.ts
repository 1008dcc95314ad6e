import { createHash } from 'node:crypto';
import { entryPointOf, type EntryPoint } from '../../vectors/entry-points.js';
import { writeOutcome } from '../../vectors/exchange.js';
import { EDITION } from '../../vectors/rules.js';
import { levelOf, type Problem } from '../blame/problem.js';
import { viaOf, type Failure, type TrialResult } from '../judge/trial-result.js';
import type { Origin, Trial } from '../judge/trial.js';
import type { FailingCase } from './report.js';
import { Tally } from './tally.js';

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
      this.#accounts.set(problem, (account = { cases: [], breaks: new Map([[problem.rule, own]]), edition: EDITION }));
    }
    return account;
  }

  count({ origin, ownRule, isCounted, edition }: Trial, result: TrialResult): void {
    if (isCounted) this.tally.add(result, origin.kind === 'law' ? 'generated' : 'vectors', ownRule);
    if (origin.kind !== 'vector' || !origin.rule || edition > 1) return;
    if (result.skip) this.#skipped.add(origin.rule);
    else if (result.failure || result.passed.length > 0) this.#judged.add(origin.rule);
  }

  isSkippedThroughout(rule: string): boolean {
    return this.#skipped.has(rule) && !this.#judged.has(rule);
  }

  noteWithheld({ origin }: Trial, problem: Problem): void {
    if (origin.rule && origin.rule !== problem.rule) this.blocked.set(origin.rule, problem.rule);
  }

  /** Without a failure, the case passed on a new process. */
  noteFailure({ origin, id, edition }: Trial, failure: Failure | undefined, found: Problem, clearsRule: boolean): void {
    const problem = found.variantOf ?? found;
    const account = this.accountOf(problem);
    account.edition = Math.min(account.edition, edition);
    if (!failure) return;
    const entryPoint = entryPointOf(viaOf(failure.input.marks));
    const breaks = (rule: string): unknown =>
      account.breaks.set(rule, (account.breaks.get(rule) ?? new Set<EntryPoint>()).add(entryPoint));
    if (id) account.cases.push({ id, entryPoint, answer: digestOf(failure), ...(edition > 1 && { edition }) });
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

/** How a case fails, without the messages, which may change from build to build. */
function digestOf({ answer, mismatch }: Failure): string {
  if (answer.kind === 'breakdown') return answer.cause;
  const result = answer.kind === 'error' ? answer.className : writeOutcome(answer);
  return createHash('sha1')
    .update(JSON.stringify([result, mismatch.rule]))
    .digest('hex')
    .slice(0, 8);
}
