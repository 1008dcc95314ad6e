import type { ClassDeclaration } from '../../vectors/class-table.js';
import type { EntryPoint } from '../../vectors/calls.js';
import type { Int64Mode, Outcome, Request } from '../../vectors/exchange.js';

/** What an adapter says of itself in answer to `start`. */
export interface Identity {
  readonly name: string;
  readonly version: string;
  readonly features: readonly string[];
  readonly int64: Int64Mode;
  /** The entry points whose mode is not `int64`. */
  readonly int64At?: Readonly<Partial<Record<EntryPoint, Int64Mode>>>;
  /** The entry points that it has in one direction only. */
  readonly onlyAt?: Readonly<Partial<Record<EntryPoint, Request['op']>>>;
  /** Why an entry point can't be checked. */
  readonly notChecked?: Readonly<Partial<Record<EntryPoint, string>>>;
  /** What a reader of the report should know. */
  readonly notes?: readonly string[];
}

/** The adapter died, fell silent or stopped speaking the protocol. */
export interface Breakdown {
  readonly kind: 'breakdown';
  readonly cause: 'crash' | 'hang' | 'protocol';
  readonly message: string;
  /** All that the process wrote to standard error, up to a cap. */
  readonly stderr?: string;
}

export const SENT_NOTHING = 'answered "sent", and the server got nothing';

export type Answer =
  | Outcome
  | Breakdown
  | { readonly kind: 'skip'; readonly reason: string }
  /** The request was in flight behind one that broke the adapter. The runner sends it again. */
  | { readonly kind: 'lost' };

/** Bytes in use, by the runtime's own count and by the system's. */
export interface MemoryUse {
  readonly kind: 'memory';
  readonly heap?: number;
  readonly resident?: number;
}

/** What the runner checks: in this process or in another, it can't tell. */
export interface Implementation {
  start(classes: readonly ClassDeclaration[]): Promise<Identity>;
  /** May be called again before earlier answers are in. */
  answer(request: Request): Promise<Answer>;
  /** Forgets all earlier requests, where that is possible. */
  restart?(): Promise<void>;
  /** With the feature `memory`: makes each call so many times, on a new input each time unless it `mayReuse` one. */
  repeat?(requests: readonly Request[], times: number, mayReuse: boolean): Promise<MemoryUse | Breakdown | undefined>;
  stop(): Promise<void>;
  /** Once it is stopped: how its processes ended when their input did, the first bad end before all. */
  ending?(): 'clean' | Breakdown | undefined;
  /** Set on the in-process reference, which it is pointless to compare with itself. */
  readonly isReference?: boolean;
}
