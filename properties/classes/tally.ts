import { Coverage } from './coverage.js';
import type { Reading } from './documents/reader.js';
import type { Unwritten } from './documents/writer.js';
import type { Finding } from './laws/laws.js';
import { callsIn, partsOf } from './objects/recipe.js';
import { outcomeOfUnwritten, type RoundTrip, type Subject } from './subject.js';
import { kindOf } from './verdict.js';

/** Beyond this, nearly all objects are refused. */
export const MAX_REFUSALS_PER_RUN = 20;

export interface Counterexample {
  readonly finding: Finding;
  readonly outcome: RoundTrip;
  /** Which of the seed's objects it is, if it is one. */
  readonly draw?: number;
}

/** What a class's objects did when they were read in one way. */
export class ClassTally {
  draws = 0;
  written = 0;
  read = 0;
  /** The last object that was not written, if the search gave up because of such. */
  gaveUpAt: Unwritten | undefined;
  readonly coverage: Coverage;
  readonly #found = new Map<string, Counterexample>();
  readonly #leftOut = new Set<string>();
  #refusals = 0;
  #isOver = false;

  constructor(
    private readonly subject: Subject,
    readonly reading: Reading,
    private readonly runs: number,
  ) {
    this.coverage = new Coverage(subject.objectClass);
    for (const object of subject.objects.gaps.unwritable.values()) this.#record(outcomeOfUnwritten(object));
  }

  /** The smallest counterexample of each kind, which is the best one to shrink. */
  get found(): Counterexample[] {
    return [...this.#found.values()];
  }

  /** The fields that were not compared. */
  get leftOut(): string[] {
    return [...this.#leftOut].sort();
  }

  /** How many more objects it needs. A refused one does not count. */
  get wanted(): number {
    return this.#isOver ? 0 : this.runs - this.draws + this.#refusals;
  }

  add(outcome: RoundTrip): void {
    const { written, loaded, breakdown } = outcome;
    this.#record(outcome, this.draws++);
    this.written += Number(written.kind === 'written');
    this.read += Number(!!loaded);
    if (loaded) this.coverage.add(loaded);
    const refusal = written.kind === 'unwritten' && written.isRefusal ? written : undefined;
    if (refusal) this.subject.objects.gaps.noteRefusal(refusal);
    this.#refusals += Number(!!refusal);
    if (!breakdown && this.#refusals <= this.runs * MAX_REFUSALS_PER_RUN) return;
    this.#isOver = true;
    this.gaveUpAt ??= refusal;
  }

  #record(outcome: RoundTrip, draw?: number): void {
    for (const finding of outcome.findings) {
      const known = this.#found.get(kindOf(finding));
      if (!known || (known.draw !== undefined && sizeOf(outcome) < sizeOf(known.outcome)))
        this.#found.set(kindOf(finding), { finding, outcome, draw });
    }
    for (const field of outcome.leftOut) this.#leftOut.add(field);
  }
}

function sizeOf({ written }: RoundTrip): number {
  return partsOf(written.recipe).length + callsIn(written.recipe).length;
}
