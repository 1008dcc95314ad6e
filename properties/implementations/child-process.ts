import type { ClassDeclaration } from '../../vectors/class-table.js';
import { needsServer } from '../../vectors/entry-points.js';
import { readOutcome, withEffects, writeRequest, type Outcome, type Request } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import { decimalHex } from '../../vectors/notation/decimal.js';
import { isJsonObject, type JsonObject } from '../../vectors/notation/json-fields.js';
import { CaseScript } from '../server/case-script.js';
import { startServer, type Server } from '../server/server.js';
import { Connection } from './connection.js';
import type { Answer, Identity, Implementation } from './implementation.js';
import type { Launcher } from './launcher.js';
import { processGroups } from './process-group.js';
import { PROTOCOL_VERSION, readIdentity } from './read-identity.js';

export const DEFAULT_TIMEOUT_MS = 3000;

/** Starting a runtime, or writing its coverage at the end, takes longer than answering. */
const START_TIMEOUTS = 5;
const MIN_START_TIMEOUT_MS = 5000;

export interface ChildProcessOptions {
  /** How long one answer may take. */
  readonly timeoutMs?: number;
  /** Keeps a second process waiting, so that a restart is quick. Only for a program that may run twice at once. */
  readonly keepsSpare?: boolean;
  /** In place of this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
}

/** An adapter program that speaks the protocol. After a breakdown, the next request starts it again. */
export function childProcess(
  command: string,
  args: readonly string[] = [],
  options: ChildProcessOptions = {},
): Implementation {
  return new ChildProcessAdapter(processGroups(command, args, options.env), options);
}

export class ChildProcessAdapter implements Implementation {
  readonly #script = new CaseScript();
  readonly #timeoutMs: number;
  readonly #patienceMs: number;
  #server: Server | undefined;
  #start: object = {};
  #takesDecimalBytes = false;
  #connection: Connection | undefined;
  /** A process that has been sent only `start`. */
  #spare: Connection | undefined;
  readonly #closing = new Set<Promise<void>>();
  /** Once it has outstayed the end of its input, it is not waited for again. */
  #exitsByItself = true;

  constructor(
    private readonly launcher: Launcher,
    private readonly options: Omit<ChildProcessOptions, 'env'>,
  ) {
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#patienceMs = Math.max(START_TIMEOUTS * this.#timeoutMs, MIN_START_TIMEOUT_MS);
  }

  async start(declarations: readonly ClassDeclaration[]): Promise<Identity> {
    // Where nothing may listen, an adapter that needs no server still runs.
    this.#server = await startServer(this.#script.answer).catch(() => undefined);
    const classes = declarations.filter(({ needs }) => !needs);
    const phpClasses = declarations.filter(({ needs }) => needs);
    this.#start = { op: 'start', protocol: PROTOCOL_VERSION, classes, phpClasses, uri: this.#server?.uri };
    const identity = await new Promise<Identity>((resolve, reject) => {
      this.#connection = this.#spawn(resolve, (cause) =>
        reject(new InputError(`the adapter did not start: it ${cause}`)),
      );
    });
    this.#takesDecimalBytes = identity.features.includes('decimal-bytes');
    this.#prepareSpare();
    return identity;
  }

  answer(request: Request): Promise<Answer> {
    return new Promise((resolve) => {
      const idleBreakdown = this.#connection?.idleBreakdown;
      if (idleBreakdown) {
        // It would have met this request a moment later.
        this.#connection = undefined;
        return resolve(idleBreakdown);
      }
      const connection = this.#connection?.isOpen
        ? this.#connection
        : this.#reconnect((cause) =>
            resolve({ kind: 'breakdown', cause: 'hang', message: `did not start again: it ${cause}` }),
          );
      const fields = writeRequest(request);
      const database = needsServer(request.via) ? (fields.database = this.#script.open(request)) : undefined;
      const written = (): Outcome | undefined => (database === undefined ? undefined : this.#script.close(database));
      const waiter = {
        timeoutMs: this.#timeoutMs,
        receive: (message: JsonObject): void => resolve(readAnswer(message, request, written())),
        fail: (breakdown?: Answer): void => (written(), resolve(breakdown ?? { kind: 'lost' })),
      };
      connection.send(fields, waiter, this.#takesDecimalBytes ? decimalAsBytes : undefined);
    });
  }

  async restart(): Promise<void> {
    const closing = this.#close(this.#connection);
    if (!this.options.keepsSpare) await closing;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#close(this.#connection), this.#spare?.close(0), ...this.#closing]);
    this.launcher.stop?.();
    this.#server?.close();
  }

  #close(connection: Connection | undefined): Promise<void> {
    const closing = (async (): Promise<void> => {
      if ((await connection?.close(this.#exitsByItself ? this.#patienceMs : 0)) === false) this.#exitsByItself = false;
    })().finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
    return closing;
  }

  #reconnect(onFailure: (cause: string) => void): Connection {
    const connection = (this.#connection = this.#spare?.isOpen ? this.#spare : this.#spawn(() => undefined, onFailure));
    this.#prepareSpare();
    return connection;
  }

  #prepareSpare(): void {
    const ignore = (): void => undefined;
    if (this.options.keepsSpare) this.#spare = this.#spawn(ignore, ignore);
  }

  #spawn(onStart: (identity: Identity) => void, onFailure: (cause: string) => void): Connection {
    const connection = new Connection(this.launcher);
    connection.send(this.#start, {
      timeoutMs: this.#patienceMs,
      receive: (message) => onStart(readIdentity(message)),
      fail: (breakdown) => onFailure(breakdown?.message ?? 'was stopped'),
    });
    return connection;
  }
}

function decimalAsBytes(_key: string, json: unknown): unknown {
  return isJsonObject(json) && typeof json.$numberDecimal === 'string'
    ? { $decimalBytes: decimalHex(json.$numberDecimal) }
    : json;
}

function readAnswer(message: JsonObject, request: Request, written: Outcome | undefined): Answer {
  if (typeof message.skip === 'string') return { kind: 'skip', reason: message.skip };
  if (message.sent !== true) return withEffects(readOutcome(message, request.op), message);
  return withEffects(written ?? { kind: 'bson', bson: Buffer.alloc(0) }, message);
}
