/**
 * Lets the trials of a batch send their further requests in rounds, and in the order of the batch. Otherwise the order would
 * depend on how the answers happen to arrive, and so would the results of an adapter that keeps something between requests.
 */
export class Turns {
  readonly #waiting: { readonly place: number; readonly resume: () => void }[] = [];

  constructor(private unfinished: number) {}

  /** Resolves once every other trial has finished or is waiting too. */
  wait(place: number): Promise<void> {
    return new Promise((resume) => {
      this.#waiting.push({ place, resume });
      this.#beginRoundIfDue();
    });
  }

  finish(): void {
    this.unfinished--;
    this.#beginRoundIfDue();
  }

  #beginRoundIfDue(): void {
    if (this.#waiting.length < this.unfinished) return;
    for (const { resume } of this.#waiting.splice(0).sort((a, b) => a.place - b.place)) resume();
  }
}
