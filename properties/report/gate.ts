import { FORMATS } from '../../vectors/files/schema.js';
import { EDITION, REPEATABLE_RULE } from '../../vectors/rules.js';
import type { Baseline, StoredProblem } from './baseline.js';
import { inCurrentFormat, mayHideState, outcomeIn } from './older-formats.js';
import { readOutcomes, VARIES } from './outcomes.js';
import { USER_VECTOR_PREFIX, type BaselineStatus, type FailingCase } from './report.js';

/** How a failing case stands to the baseline's lines. It is `unlisted` if the baseline can't have had a line for it. */
export type Standing = 'listed' | 'regressed' | 'changed' | 'unlisted';

/** A baseline's number of crashes is for a run of up to this many cases. */
const CASES_OF_AN_ALLOWANCE = 100_000;

export interface ListedProblem {
  readonly rule: string;
  readonly stored: StoredProblem;
}

/** A baseline, ready to be asked what it knows. Without one, nothing is known. */
export class Gate {
  readonly baseline: Baseline;
  readonly edition: number;
  readonly outcomes: ReadonlyMap<string, string>;
  /** Those that need the most come first, as they say the most of a case that matches several. */
  readonly problems: readonly ListedProblem[];
  /** The rules whose entries have only a reason. */
  readonly acceptedRules: readonly string[];
  /** Whether it lists answers that depend on earlier requests. */
  readonly hasState: boolean;
  /** Whether the fixed cases come in the order that they had when it was written. */
  readonly isInSameOrder: boolean;

  /** `sendsAll` is false for a run that leaves out some fixed cases. */
  constructor(stored: Baseline = { format: FORMATS.baseline, edition: EDITION, failures: {} }, sendsAll = true) {
    this.baseline = inCurrentFormat(stored);
    this.edition = this.baseline.edition ?? 1;
    const entries = Object.entries(this.baseline.failures);
    this.problems = entries
      .flatMap(([rule, { problems = [] }]) => problems.map((problem) => ({ rule, stored: problem })))
      .sort((a, b) => (b.stored.needs?.length ?? 0) - (a.stored.needs?.length ?? 0));
    this.acceptedRules = entries.filter(([, { problems }]) => !problems).map(([rule]) => rule);
    this.hasState =
      this.problems.some(({ rule, stored: { crashes } }) => rule === REPEATABLE_RULE && !crashes) ||
      this.acceptedRules.includes(REPEATABLE_RULE) ||
      mayHideState(stored);
    this.isInSameOrder = sendsAll && this.edition === EDITION;
    const listed = readOutcomes(this.baseline.outcomes);
    // What earlier requests do to an answer can be compared only after the same ones.
    this.outcomes = this.hasState && !this.isInSameOrder ? new Map([...listed].map(([id]) => [id, VARIES])) : listed;
  }

  standingOf(failing: FailingCase): Standing {
    const { id, entryPoint = '', edition = 1 } = failing;
    const listed = this.outcomes.get(id);
    // A report of the first edition does not say how a case fails.
    if (listed) return listed === VARIES || !failing.answer || listed === outcomeIn(failing) ? 'listed' : 'changed';
    const hadEntryPoint = !id.includes(' via ') || (this.baseline.features?.includes(entryPoint) ?? true);
    return isTracked(failing) && edition <= this.edition && hadEntryPoint ? 'regressed' : 'unlisted';
  }

  /** The status of what the baseline does not know, given the first edition that shows it. */
  statusOfUnknown(edition: number): BaselineStatus {
    return edition > this.edition ? 'newer' : 'new';
  }

  /** Whether a run of so many cases may have this many crashes that no case alone causes. */
  allowsCrashes(count: number, cases: number): boolean {
    const allowed = this.problems.reduce((total, { stored }) => total + (stored.crashes ?? 0), 0);
    const runs = Math.max(1, Math.ceil(cases / CASES_OF_AN_ALLOWANCE));
    return count <= allowed * runs || this.acceptedRules.includes(REPEATABLE_RULE);
  }
}

/** A user's vectors come and go with the command line, so they get no line in a baseline. */
export function isTracked({ id }: FailingCase): boolean {
  return id !== '' && !id.startsWith(USER_VECTOR_PREFIX);
}
