import { constants } from 'node:os';
import {
  describeExit,
  type AdapterProcess,
  type Launcher,
  type ProcessListener,
} from '../../properties/implementations/launcher.js';

// php/Forks.php has the other side of these.
const END_OF_INPUT = '\n';
const END_OF_FORK = 0;
const END_OF_UNREAD_INPUT = '\n\0\n';

/** Gives each launch a fork of a PHP that is already running, which takes a fraction of the time of a new PHP. */
export function forksOf(launcher: Launcher): Launcher {
  const idle = new Set<Parent>();
  return {
    launch(listener) {
      const [parent = new Parent(launcher, idle)] = idle;
      return parent.lendTo(listener);
    },
    stop() {
      for (const parent of idle) parent.kill();
    },
  };
}

/** A PHP whose forks take its streams in turn. One that can't fork serves by itself, once. */
class Parent implements ProcessListener {
  readonly #process: AdapterProcess;
  #listener: ProcessListener | undefined;
  #awaitsStatus = false;

  constructor(
    launcher: Launcher,
    private readonly idle: Set<Parent>,
  ) {
    this.#process = launcher.launch(this);
  }

  lendTo(listener: ProcessListener): AdapterProcess {
    this.idle.delete(this);
    this.#listener = listener;
    const write = (text: string): void => {
      if (this.#listener === listener && !this.#awaitsStatus) this.#process.write(text);
    };
    return {
      write,
      endInput: () => write(END_OF_INPUT),
      kill: (): void => {
        if (this.#listener === listener) this.kill();
      },
    };
  }

  kill(): void {
    this.idle.delete(this);
    this.#process.kill();
  }

  onOutput(chunk: Buffer): void {
    if (this.#awaitsStatus) return this.#endFork(Number(chunk.toString()));
    const end = chunk.indexOf(END_OF_FORK);
    this.#listener?.onOutput(end < 0 ? chunk : chunk.subarray(0, end));
    if (end < 0) return;
    this.idle.delete(this);
    this.#awaitsStatus = true;
    this.#process.write(END_OF_UNREAD_INPUT);
  }

  onErrorOutput(chunk: Buffer): void {
    this.#listener?.onErrorOutput(chunk);
  }

  onExit(): void {
    this.idle.delete(this);
    this.#listener?.onExit();
  }

  onEnd(how: string): void {
    this.#listener?.onEnd(how);
    this.kill();
  }

  /** The status is an exit code, or a signal's number negated. */
  #endFork(status: number): void {
    const listener = this.#listener;
    this.#listener = undefined;
    this.#awaitsStatus = false;
    this.idle.add(this);
    const [signal = null] = Object.entries(constants.signals).find(([, number]) => number === -status) ?? [];
    listener?.onExit();
    listener?.onEnd(describeExit(status, signal));
  }
}
