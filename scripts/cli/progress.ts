import { counted } from '../../properties/show/counts.js';
import type { Output } from './io.js';

const TERMINAL_INTERVAL_MS = 500;
const LOG_INTERVAL_MS = 10_000;
const CLEAR_LINE = `\r${' '.repeat(40)}\r`;

/** Shows that a long run is alive: one line that is rewritten on a terminal, a line now and then in a log. */
export class Progress {
  readonly #startedAt = performance.now();
  readonly #timer: NodeJS.Timeout;
  #count = 0;

  constructor(
    private readonly output: Output,
    private readonly describe = (cases: number): string =>
      cases === 0 ? 'checking the fixed cases' : counted(cases, 'case'),
  ) {
    this.#timer = setInterval(() => this.#show(), output.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS).unref();
  }

  readonly update = (count: number): void => {
    this.#count = count;
  };

  stop(): void {
    clearInterval(this.#timer);
    this.clear();
  }

  clear(): void {
    if (this.output.isTTY) this.output.write(CLEAR_LINE);
  }

  #show(): void {
    const seconds = Math.round((performance.now() - this.#startedAt) / 1000);
    const text = `${seconds} s, ${this.describe(this.#count)}`;
    this.output.write(this.output.isTTY ? CLEAR_LINE + text : `${text}\n`);
  }
}
