import { isUtf8 } from 'node:buffer';
import { isJsonObject, NotationError, type JsonObject } from '../../vectors/notation/json-fields.js';
import { setDeadline } from './deadline.js';
import { ErrorOutput } from './error-output.js';
import type { Breakdown } from './implementation.js';
import { LineSplitter } from './line-splitter.js';
import { launch, type AdapterProcess, type Program } from './process-group.js';

const MAX_LINE_BYTES = 32 * 1024 * 1024;
/** Lines are written in batches, early enough for the adapter to work while the next are generated. */
const BATCH_LINES = 64;
const LONG_REQUEST_KIB = 4;

export interface Waiter {
  readonly timeoutMs: number;
  /** May throw a `NotationError`, which breaks the connection. */
  receive(message: JsonObject): void;
  /** Without a breakdown when an earlier request is to blame. */
  fail(breakdown?: Breakdown): void;
}

/** How a process ended once its input had. Undefined if it had ended before. */
export type Ending = 'clean' | 'outstayed' | Breakdown | undefined;

/** One adapter process, from its start to its first breakdown. */
export class Connection {
  isOpen = true;
  readonly #process: AdapterProcess;
  readonly #lines = new LineSplitter();
  /** The oldest first. */
  readonly #waiters: Waiter[] = [];
  /** The line of each waiter's request. */
  readonly #requests: string[] = [];
  #answeredId = 0;
  #unsent: string[] = [];
  readonly #stderr = new ErrorOutput();
  #timer: NodeJS.Timeout | undefined;
  #idleBreakdown: Breakdown | undefined;
  #onExit: ((ending: Ending) => void) | undefined;

  constructor(
    program: Program,
    private readonly isBundled = false,
    private readonly maxLineBytes = MAX_LINE_BYTES,
  ) {
    this.#process = launch(program, {
      onOutput: (chunk) => this.#read(chunk),
      onErrorOutput: (chunk) => this.#stderr.push(chunk),
      onEnd: (how, status) => {
        if (status) this.#onExit?.(status === 'clean' ? status : this.#breakdown('crash', how));
        this.#break('crash', how + this.#halfLine() + this.#longRequest());
      },
    });
  }

  /** What ended the connection while no request was waiting. */
  get idleBreakdown(): Breakdown | undefined {
    return this.#idleBreakdown;
  }

  send(fields: object, waiter: Waiter, replacer?: (key: string, value: unknown) => unknown): void {
    const id = this.#answeredId + this.#waiters.length;
    if (this.#waiters.push(waiter) === 1) {
      this.#stderr.mark();
      this.#restartTimer();
    }
    const line = JSON.stringify({ id, ...fields }, replacer);
    this.#requests.push(line);
    const count = this.#unsent.push(line);
    if (count >= BATCH_LINES) this.#flush();
    else if (count === 1) setImmediate(() => this.#flush());
  }

  /** Lets the adapter exit by itself, so that it can write its own coverage and reports, then ends what is left. */
  async close(patienceMs: number): Promise<Ending> {
    if (!this.isOpen) return undefined;
    this.isOpen = false;
    const ending = await new Promise<Ending>((resolve) => {
      clearTimeout(this.#timer);
      this.#timer = setDeadline(() => resolve('outstayed'), patienceMs);
      this.#onExit = resolve;
      this.#process.endInput();
    });
    this.#release();
    return ending;
  }

  #flush(): void {
    if (this.isOpen && this.#unsent.length > 0) this.#process.write(`${this.#unsent.join('\n')}\n`);
    this.#unsent = [];
  }

  #read(chunk: Buffer): void {
    if (!this.isOpen) return;
    // Cutting a flood of blank lines into lines would starve the timer.
    if (this.#lines.pendingBytes === 0 && chunk[0] !== 0x7b && /^\s*\n$/.test(chunk.toString('latin1'))) return;
    const answeredBefore = this.#answeredId;
    for (const line of this.#lines.push(chunk)) {
      const problem = this.#deliver(line);
      if (problem) return this.#break('protocol', problem);
    }
    if (this.#lines.pendingBytes > this.maxLineBytes) {
      return this.#break('protocol', `wrote a line of more than ${this.maxLineBytes >> 20} MiB`);
    }
    if (this.#answeredId > answeredBefore) this.#restartTimer();
  }

  /** Returns what is wrong with the line, if anything is. */
  #deliver(line: Buffer): string | undefined {
    // trim() takes a carriage return and a byte-order mark too.
    const text = line.toString().trim();
    if (text === '') return undefined;
    if (text.includes('\ufffd') && !isUtf8(line)) return `wrote a line that is not UTF-8: ${excerpt(text)}`;
    const message = parseObject(text);
    if (!message) return `wrote a line that is not a JSON object (logs belong on standard error): ${excerpt(text)}`;
    const waiter = this.#waiters[0];
    if (!waiter) return `answered when nothing was asked: ${excerpt(text)}`;
    if (message.id !== this.#answeredId) return 'answered with a wrong id';
    try {
      waiter.receive(message);
    } catch (error) {
      if (error instanceof NotationError)
        return `gave an invalid answer: ${error.message}. The answer was ${excerpt(withoutId(text))}`;
      throw error;
    }
    this.#waiters.shift();
    this.#requests.shift();
    this.#answeredId++;
    return undefined;
  }

  #restartTimer(): void {
    clearTimeout(this.#timer);
    const id = this.#answeredId;
    const timeoutMs = this.#waiters[0]?.timeoutMs;
    if (timeoutMs === undefined) return;
    const expire = (): void => {
      if (this.#answeredId !== id) return;
      // One that has answered before is known to do both.
      const hint = id === 0 && !this.isBundled ? ' (does it read each line and flush each answer?)' : '';
      this.#break('hang', `gave no answer within ${timeoutMs} ms${this.#halfLine() || this.#longRequest() || hint}`);
    };
    this.#timer = setDeadline(expire, timeoutMs);
  }

  /** A reader with a fixed buffer looks like a crash of the implementation. */
  #longRequest(): string {
    const kibibytes = Math.round(Buffer.byteLength(withoutId(this.#requests[0] ?? '')) / 1024);
    if (this.isBundled || this.#answeredId === 0 || kibibytes < LONG_REQUEST_KIB) return '';
    return ` on a request of ${kibibytes} KiB (can it read a line that long?)`;
  }

  #halfLine(): string {
    return this.#lines.pendingBytes > 0 ? ` after half a line: ${excerpt(this.#lines.pendingStart)}` : '';
  }

  #break(cause: Breakdown['cause'], what: string): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    const breakdown = this.#breakdown(cause, what);
    if (this.#waiters.length === 0) this.#idleBreakdown = breakdown;
    this.#release(breakdown);
  }

  #breakdown(cause: Breakdown['cause'], what: string): Breakdown {
    const gist = cause === 'protocol' ? '' : this.#stderr.gist();
    const { text } = this.#stderr;
    return {
      kind: 'breakdown',
      cause,
      message: gist ? `${what}; standard error: ${gist}` : what,
      ...(text && { stderr: text }),
    };
  }

  #release(breakdown?: Breakdown): void {
    clearTimeout(this.#timer);
    this.#process.kill();
    for (const [index, waiter] of this.#waiters.splice(0).entries()) waiter.fail(index === 0 ? breakdown : undefined);
  }
}

function parseObject(text: string): JsonObject | undefined {
  try {
    const json: unknown = JSON.parse(text);
    return isJsonObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** The id depends on what was sent before, and a report must not. */
function withoutId(line: string): string {
  return line.replace(/"id"\s*:\s*\d+/, '"id":…');
}

function excerpt(text: string): string {
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}
