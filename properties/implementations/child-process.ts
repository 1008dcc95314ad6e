import type { ClassDeclaration } from '../../vectors/class-table.js';
import { callOf, needsServer, sendingOf, VIAS, type Via } from '../../vectors/calls.js';
import {
  readEffects,
  readOutcome,
  writeRequest,
  type Effects,
  type JsonFields,
  type Request,
} from '../../vectors/exchange.js';
import { closureOfForm, FORM_NAMES } from '../../vectors/forms/forms.js';
import { InputError } from '../../vectors/input-error.js';
import { decimalHex } from '../../vectors/notation/decimal.js';
import { asObject, isJsonObject, type JsonObject } from '../../vectors/notation/json-fields.js';
import { Connection } from './connection.js';
import {
  SENT_NOTHING,
  type Answer,
  type Breakdown,
  type Identity,
  type Implementation,
  type MemoryUse,
} from './implementation.js';
import type { Program } from './process-group.js';
import { PROTOCOL_VERSION, readIdentity } from './read-identity.js';
import { CaseScript } from './server/case-script.js';
import { startServer, type Server } from './server/server.js';

export const DEFAULT_TIMEOUT_MS = 3000;

const START_TIMEOUTS = 5;
const MIN_START_TIMEOUT_MS = 5000;
/** Repeated calls get one timeout for this many. */
const CALLS_OF_A_TIMEOUT = 100;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Starting a runtime, loading an application or writing coverage at the end takes longer than answering. */
export function patienceFor(timeoutMs: number): number {
  return Math.max(START_TIMEOUTS * timeoutMs, MIN_START_TIMEOUT_MS);
}

export interface ChildProcessOptions {
  /** How long one answer may take. */
  readonly timeoutMs?: number;
  /** Keeps a second process waiting, so that a restart is quick. Only for a program that may run twice at once. */
  readonly keepsSpare?: boolean;
  /** In place of this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  /** The adapter is this package's, so its user needs no advice on writing one. */
  readonly isBundled?: boolean;
}

/** An adapter program that speaks the protocol. After a breakdown, the next request starts it again. */
export function childProcess(
  command: string,
  args: readonly string[] = [],
  options: ChildProcessOptions = {},
): Implementation {
  return new ChildProcessAdapter({ command, args, env: options.env }, options);
}

class ChildProcessAdapter implements Implementation {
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
  #ending: 'clean' | Breakdown | undefined;

  constructor(
    private readonly program: Program,
    private readonly options: ChildProcessOptions,
  ) {
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#patienceMs = patienceFor(this.#timeoutMs);
  }

  async start(declarations: readonly ClassDeclaration[]): Promise<Identity> {
    // Where nothing may listen, an adapter that needs no server still runs.
    this.#server = await startServer(this.#script.answer).catch(() => undefined);
    const classes = declarations.filter(({ needs }) => !needs);
    const phpClasses = declarations.filter(({ needs }) => needs);
    const forms = Object.fromEntries(FORM_NAMES.map((name) => [name, closureOfForm(name)]));
    const writes = Object.fromEntries(VIAS.filter(sendingOf).map((via) => [via, writeOf(via)]));
    this.#start = {
      op: 'start',
      protocol: PROTOCOL_VERSION,
      classes,
      phpClasses,
      forms,
      writes,
      uri: this.#server?.uri,
    };
    const identity = await new Promise<Identity>((resolve, reject) => {
      this.#connection = this.#spawn(resolve, (cause) =>
        reject(new InputError(`the adapter did not start: it ${cause}`)),
      );
    });
    this.#takesDecimalBytes = identity.features.includes('decimal-bytes');
    this.#prepareSpare();
    return identity;
  }

  async answer(request: Request): Promise<Answer> {
    const fields = writeRequest(request);
    const database = needsServer(request.via) ? (fields.database = this.#script.open(request)) : undefined;
    try {
      const answer = await this.#exchange(withoutServersSteps(fields), this.#timeoutMs, (message) =>
        readAnswer(message, request),
      );
      if (answer.kind !== 'sent') return answer;
      // An unacknowledged write may come after its answer.
      const written = database === undefined ? undefined : await this.#script.written(database, this.#timeoutMs);
      if (written) return { ...written, ...answer.effects };
      return {
        kind: 'breakdown',
        cause: 'hang',
        message: `${SENT_NOTHING} within ${this.#timeoutMs} ms`,
      };
    } finally {
      if (database !== undefined) this.#script.close(database);
    }
  }

  async repeat(
    requests: readonly Request[],
    times: number,
    mayReuse: boolean,
  ): Promise<MemoryUse | Breakdown | undefined> {
    // The same names each time, since a driver may keep something for each.
    const databases = requests.map((request, index) =>
      needsServer(request.via) ? this.#script.open(request, `case0${index}`) : undefined,
    );
    const repeated = requests.map((request, index) =>
      withoutServersSteps({ ...writeRequest(request), database: databases[index] }),
    );
    const timeoutMs = Math.min(this.#timeoutMs * (1 + (requests.length * times) / CALLS_OF_A_TIMEOUT), MAX_TIMER_MS);
    const answer = await this.#exchange(
      { op: 'repeat', requests: repeated, times, mayReuse },
      timeoutMs,
      readMemoryUse,
    );
    for (const database of databases) if (database !== undefined) this.#script.close(database);
    return answer?.kind === 'lost' ? undefined : answer;
  }

  #exchange<T>(
    fields: object,
    timeoutMs: number,
    read: (message: JsonObject) => T,
  ): Promise<T | Breakdown | { kind: 'lost' }> {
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
      const waiter = {
        timeoutMs,
        receive: (message: JsonObject): void => resolve(read(message)),
        fail: (breakdown?: Breakdown): void => resolve(breakdown ?? { kind: 'lost' }),
      };
      connection.send(fields, waiter, this.#takesDecimalBytes ? decimalAsBytes : undefined);
    });
  }

  async restart(): Promise<void> {
    const closing = this.#close(this.#connection);
    if (!this.options.keepsSpare) await closing;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#close(this.#connection), this.#close(this.#spare), ...this.#closing]);
    this.#server?.close();
  }

  ending(): 'clean' | Breakdown | undefined {
    return this.#ending;
  }

  #close(connection: Connection | undefined): Promise<void> {
    const closing = (async (): Promise<void> => {
      const ending = await connection?.close(this.#exitsByItself ? this.#patienceMs : 0);
      if (ending === 'outstayed') this.#exitsByItself = false;
      else if (ending && typeof this.#ending !== 'object') this.#ending = ending;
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
    const connection = new Connection(this.program, this.options.isBundled);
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

/** How the documents are batched is the server's business. */
function withoutServersSteps(fields: JsonFields): JsonFields {
  return isJsonObject(fields.steps)
    ? { ...fields, steps: { ...fields.steps, emptyBatches: undefined, batchSize: undefined } }
    : fields;
}

function readAnswer(message: JsonObject, request: Request): Answer | { kind: 'sent'; effects: Effects } {
  if (typeof message.skip === 'string') return { kind: 'skip', reason: message.skip };
  const effects = readEffects(message);
  return message.sent === true ? { kind: 'sent', effects } : Object.assign(readOutcome(message, request.op), effects);
}

function readMemoryUse({ memory, skip }: JsonObject): MemoryUse | undefined {
  if (skip !== undefined) return undefined;
  const { heap, resident } = asObject(memory);
  const bytes = (figure: unknown): number | undefined => (typeof figure === 'number' ? figure : undefined);
  return { kind: 'memory', heap: bytes(heap), resident: bytes(resident) };
}

/** What the PHP adapter needs of a call's row in order to make it. */
function writeOf(via: Via): object {
  const { encode, argument } = callOf(via);
  return { php: encode, sentBy: sendingOf(via)?.sentBy, argument };
}
