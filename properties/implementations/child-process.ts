import type { ClassDeclaration } from '../../vectors/class-table.js';
import { readOutcome, writeRequest, type Request } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import { asArray, asText, invalid, NotationError, type JsonObject } from '../../vectors/notation/json-fields.js';
import { Connection } from './connection.js';
import type { Answer, Identity, Implementation } from './implementation.js';

export const PROTOCOL_VERSION = 1;
export const DEFAULT_TIMEOUT_MS = 3000;

/** Starting a runtime takes longer than answering. */
const START_TIMEOUTS = 5;
const MIN_START_TIMEOUT_MS = 5000;
const EXIT_PATIENCE_MS = 1000;

export interface ChildProcessOptions {
  /** How long one answer may take. */
  readonly timeoutMs?: number;
  /** Keeps a second process waiting, so that a restart is quick. Only for a program that may run twice at once. */
  readonly keepsSpare?: boolean;
}

/** An adapter program that speaks the protocol. After a breakdown, the next request starts it again. */
export function childProcess(
  command: string,
  args: readonly string[] = [],
  options: ChildProcessOptions = {},
): Implementation {
  return new ChildProcessAdapter(command, args, options.timeoutMs ?? DEFAULT_TIMEOUT_MS, options.keepsSpare ?? false);
}

class ChildProcessAdapter implements Implementation {
  #classes: readonly ClassDeclaration[] = [];
  #connection: Connection | undefined;
  /** A process that has been sent nothing yet. */
  #spare: Connection | undefined;

  constructor(
    private readonly command: string,
    private readonly args: readonly string[],
    private readonly timeoutMs: number,
    private readonly keepsSpare: boolean,
  ) {}

  start(classes: readonly ClassDeclaration[]): Promise<Identity> {
    this.#classes = classes;
    return new Promise((resolve, reject) => {
      this.#connect(resolve, (cause) => reject(new InputError(`the adapter did not start: it ${cause}`)));
    });
  }

  answer(request: Request): Promise<Answer> {
    return new Promise((resolve) => {
      const idleBreakdown = this.#connection?.idleBreakdown;
      if (idleBreakdown) {
        // It would have met this request a moment later.
        this.#connection = undefined;
        return resolve(idleBreakdown);
      }
      const onRestartFailure = (cause: string): void =>
        resolve({ kind: 'breakdown', cause: 'hang', message: `did not start again: it ${cause}` });
      const connection = this.#connection?.isOpen ? this.#connection : this.#connect(() => undefined, onRestartFailure);
      connection.send(writeRequest(request), {
        timeoutMs: this.timeoutMs,
        receive: (message) => resolve(readAnswer(message, request)),
        fail: (breakdown) => resolve(breakdown ?? { kind: 'lost' }),
      });
    });
  }

  async restart(): Promise<void> {
    await this.#connection?.close(EXIT_PATIENCE_MS);
  }

  async stop(): Promise<void> {
    await Promise.all([this.#connection?.close(EXIT_PATIENCE_MS), this.#spare?.close(0)]);
  }

  #connect(onStart: (identity: Identity) => void, onFailure: (cause: string) => void): Connection {
    const connection = this.#spare?.isOpen ? this.#spare : new Connection(this.command, this.args);
    this.#connection = connection;
    this.#spare = undefined;
    connection.send(
      { op: 'start', protocol: PROTOCOL_VERSION, classes: this.#classes },
      {
        timeoutMs: Math.max(START_TIMEOUTS * this.timeoutMs, MIN_START_TIMEOUT_MS),
        receive: (message) => {
          onStart(readIdentity(message));
          if (this.keepsSpare) this.#spare = new Connection(this.command, this.args);
        },
        fail: (breakdown) => onFailure(breakdown?.message ?? 'was stopped'),
      },
    );
    return connection;
  }
}

function readIdentity({ protocol, name, version, features, int64 = 'int', error }: JsonObject): Identity {
  if (error) throw new NotationError(`"start" failed with ${JSON.stringify(error).slice(0, 400)}`);
  if (protocol !== PROTOCOL_VERSION) throw invalid(`protocol version ${PROTOCOL_VERSION}`, protocol);
  if (typeof name !== 'string') throw invalid('a "name" in the answer to "start"', name);
  if (!Array.isArray(features)) throw invalid('a list of "features" in the answer to "start"', features);
  if (int64 !== 'int' && int64 !== 'object') throw invalid('"int" or "object" as "int64"', int64);
  const versionText = typeof version === 'string' || typeof version === 'number' ? String(version) : '';
  return { name, version: versionText, features: asArray(features).map(asText), int64 };
}

function readAnswer(message: JsonObject, request: Request): Answer {
  if (typeof message.skip === 'string') return { kind: 'skip', reason: message.skip };
  return readOutcome(message, request.op);
}
