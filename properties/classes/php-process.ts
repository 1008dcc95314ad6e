import type { Place } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import type { JsonObject } from '../../vectors/notation/json-fields.js';
import { packagePath } from '../../vectors/package-files.js';
import { patienceFor } from '../implementations/child-process.js';
import { Connection } from '../implementations/connection.js';
import { setDeadline } from '../implementations/deadline.js';
import type { Breakdown } from '../implementations/implementation.js';
import { cursorReply, startServer, type Server } from '../implementations/server/server.js';
import { documentsOf, elementsOf, textOfField, type Message } from '../implementations/server/wire.js';
import type { PhpCommand } from '../php/php-command.js';
import { SANDBOX_FLAGS } from './sandbox.js';

const MAIN = packagePath('properties', 'classes', 'php', 'main.php');

/** Room for the largest document and the object's state twice, even if JSON has to escape all their text. */
const MAX_LINE_BYTES = 256 * 1024 * 1024;

/** Why a request was not done: what php/PhpError.php says of an exception or a warning, or how the process broke. */
export interface PhpError {
  /**
   * `php` is an Error or a warning, `extension` is its refusal of what a hook returned, and `class` is any other
   * exception. The rest are ways in which the process broke.
   */
  readonly source: 'php' | 'extension' | 'class' | Breakdown['cause'];
  readonly type?: string;
  readonly message: string;
  /** What the sandbox kept the code from doing, such as "delete /a/b". */
  readonly stopped?: string | null;
  /** The innermost first. */
  readonly places: readonly Place[];
}

/** `inserted` is the document that the server was sent. */
export type PhpReply = JsonObject & { readonly phpError?: PhpError; readonly inserted?: Buffer };

export function isBreakdown(phpError: PhpError | undefined): boolean {
  return !!phpError && ['hang', 'crash', 'protocol'].includes(phpError.source);
}

/**
 * One PHP process with the application loaded, which is started again when the user's code ends or hangs it. A request
 * need not wait for the answer to the one before it. Each has a collection of its own on the server.
 */
export class PhpProcess {
  #server: Server | undefined;
  #connection: Connection | undefined;
  #restarted: Promise<void> | undefined;
  #requests = 0;
  /** By the collection. */
  readonly #served = new Map<string | undefined, readonly Buffer[]>();
  readonly #awaited = new Map<string | undefined, (document?: Buffer) => void>();

  constructor(
    private readonly php: PhpCommand,
    private readonly startFields: { readonly isSandboxed: boolean },
    readonly timeoutMs: number,
  ) {}

  async start(): Promise<PhpReply> {
    this.#server ??= await startServer((message) => this.#reply(message));
    const program = this.php.running(MAIN, this.startFields.isSandboxed ? SANDBOX_FLAGS : []);
    this.#connection = new Connection(program, true, MAX_LINE_BYTES);
    const patienceMs = patienceFor(this.timeoutMs);
    return (await this.#send({ op: 'start', uri: this.#server.uri, ...this.startFields }, patienceMs)) ?? {};
  }

  /** A busy machine must not accuse a class, so a hang has to happen twice. */
  async ask(request: object): Promise<PhpReply> {
    const answer = await this.#askOnce(request);
    return answer.phpError?.source === 'hang' ? this.#askOnce(request) : answer;
  }

  /** Asks PHP to query a collection that has these documents. */
  async askToFind(request: object, documents: readonly Buffer[]): Promise<PhpReply> {
    const collection = `find${this.#requests++}`;
    this.#served.set(collection, documents);
    return this.ask({ ...request, collection }).finally(() => this.#served.delete(collection));
  }

  /** Asks PHP to insert a document. It does not wait for the server, so its answer and the document come in any order. */
  async askToInsert(request: object): Promise<PhpReply> {
    const collection = `insert${this.#requests++}`;
    const sent = new Promise<Buffer | undefined>((resolve) => this.#awaited.set(collection, resolve));
    const answer = await this.ask({ ...request, collection });
    const deadline = setDeadline(() => this.#awaited.get(collection)?.(), patienceFor(this.timeoutMs));
    const inserted = answer.phpError ? undefined : await sent;
    clearTimeout(deadline);
    this.#awaited.delete(collection);
    if (!answer.phpError && !inserted)
      throw new InputError("the extension's insert did not reach the suite's own server");
    return { ...answer, inserted };
  }

  /** What a process answers that has loaded the application, and has done nothing else. */
  async askAfresh(request: object): Promise<PhpReply> {
    const other = new PhpProcess(this.php, this.startFields, this.timeoutMs);
    return other.ask(request).finally(() => other.stop());
  }

  async stop(): Promise<void> {
    await this.#connection?.close(this.timeoutMs);
    this.#server?.close();
  }

  #reply(message: Message): Buffer | undefined {
    const [command] = elementsOf(message.command);
    if (command?.key === 'insert') this.#awaited.get(textOfField(command))?.(documentsOf(message, 'documents')[0]);
    if (command?.key !== 'find') return undefined;
    return cursorReply('classes.objects', this.#served.get(textOfField(command)) ?? [], true, 0);
  }

  async #askOnce(request: object): Promise<PhpReply> {
    if (!this.#connection?.isOpen) this.#restarted ??= this.#restart().finally(() => (this.#restarted = undefined));
    await this.#restarted;
    return (await this.#send(request, this.timeoutMs)) ?? this.#askOnce(request);
  }

  async #restart(): Promise<void> {
    const { phpError } = await this.start();
    if (phpError) throw new InputError(`the application could not be loaded a second time: ${phpError.message}`);
  }

  /** Undefined if an earlier request broke the process. */
  #send(request: object, timeoutMs: number): Promise<PhpReply | undefined> {
    return new Promise((resolve) => {
      const fail = (broke?: Breakdown): void =>
        resolve(broke && { phpError: { source: broke.cause, message: `PHP ${broke.message}`, places: [] } });
      if (this.#connection?.isOpen) this.#connection.send(request, { timeoutMs, receive: resolve, fail });
      else fail();
    });
  }
}
