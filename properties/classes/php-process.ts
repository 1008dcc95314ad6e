import { patienceFor } from '../implementations/child-process.js';
import { Connection } from '../implementations/connection.js';
import type { Breakdown } from '../implementations/implementation.js';
import { cursorReply, startServer, type Server } from '../implementations/server/server.js';
import { elementsOf } from '../implementations/server/wire.js';
import type { Place } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import type { JsonObject } from '../../vectors/notation/json-fields.js';
import { packagePath } from '../../vectors/package-files.js';
import type { PhpCommand } from '../php/php-command.js';

const MAIN = packagePath('properties', 'classes', 'php', 'main.php');

/** What php/Trouble.php says of an exception, a warning or a notice. */
export interface Trouble {
  readonly type: string;
  readonly message: string;
  /** It is PHP's own complaint, and so no refusal that the class means. */
  readonly isError: boolean;
  /** The innermost first. */
  readonly places: readonly Place[];
}

export type Answer = (JsonObject & { readonly trouble?: Trouble; readonly kind?: undefined }) | Breakdown;

/** One PHP process with the application loaded, which is started again when the user's code ends or hangs it. */
export class PhpProcess {
  #server: Server | undefined;
  #connection: Connection | undefined;
  #served: Buffer[] = [];
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly php: PhpCommand,
    private readonly startFields: object,
    private readonly timeoutMs: number,
  ) {}

  async start(): Promise<Answer> {
    this.#server ??= await startServer(({ command }) =>
      elementsOf(command)[0]?.key === 'find' ? cursorReply('classes.objects', this.#served, true, 0) : undefined,
    );
    this.#connection = new Connection(this.php.running(MAIN), true);
    const patienceMs = patienceFor(this.timeoutMs);
    return this.#send({ op: 'start', uri: this.#server.uri, ...this.startFields }, patienceMs) as Promise<Answer>;
  }

  /**
   * Answers the requests up to the first that breaks the process. Meanwhile, every query finds `document`.
   * A busy machine must not accuse a class, so a hang has to happen twice.
   */
  ask(requests: readonly object[], document?: Buffer): Promise<[Answer, ...Answer[]]> {
    const asked = this.#queue.then(async () => {
      this.#served = document ? [document] : [];
      const answers = await this.#askOnce(requests);
      return answers.some((each) => each.kind && each.cause === 'hang') ? this.#askOnce(requests) : answers;
    });
    this.#queue = asked.catch(() => undefined);
    return asked;
  }

  async stop(): Promise<void> {
    await this.#connection?.close(this.timeoutMs);
    this.#server?.close();
  }

  async #askOnce(requests: readonly object[]): Promise<[Answer, ...Answer[]]> {
    if (!this.#connection?.isOpen) {
      const started = await this.start();
      const cause = started.kind ? `PHP ${started.message}` : started.trouble?.message;
      if (cause !== undefined) throw new InputError(`the application could not be loaded a second time: ${cause}`);
    }
    const answers = await Promise.all(requests.map((request) => this.#send(request, this.timeoutMs)));
    return answers.filter((answer) => answer !== undefined) as [Answer, ...Answer[]];
  }

  /** Undefined if an earlier request broke the process. */
  #send(fields: object, timeoutMs: number): Promise<Answer | undefined> {
    return new Promise((resolve) => this.#connection?.send(fields, { timeoutMs, receive: resolve, fail: resolve }));
  }
}
