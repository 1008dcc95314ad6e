import { callOf, carries, entryPointOf, VIAS, type Via } from '../../vectors/calls.js';
import type { Int64Mode, Outcome } from '../../vectors/exchange.js';
import type { Case } from '../cases/case.js';

/** A case that no seed changes. A baseline knows it by its id, which has no space before its form and no comma. */
export interface FixedCase {
  readonly id: string;
  /** The rule that it is about, if one stands out. */
  readonly rule?: string;
  readonly testCase: Case;
  /** Without it, the reference says what is right. */
  readonly expected?: readonly Outcome[];
  readonly int64?: Int64Mode;
  readonly varies?: boolean;
  /** The call that it is for. */
  readonly via?: Via;
  /** Which calls it goes by beside the plainest, or, if it is for one call, which of those that are like it. */
  readonly takes: (via: Via) => boolean;
  readonly skipsPlainest?: boolean;
  readonly isVector?: boolean;
}

export const NO_OTHER_CALL = (): boolean => false;
/** But for those that take only lists, each rule once, or their own cases. */
export const EVERY_CALL = (via: Via): boolean => ['all', 'in turn', 'option in turn'].includes(callOf(via).cases);

const OPTIONS = VIAS.filter((via) => callOf(via).cases === 'option in turn');
const IN_TURN = (['encode', 'decode'] as const).flatMap((op) =>
  VIAS.filter((via) => callOf(via).cases === 'in turn' && carries(via, op)),
);

const FIRST_CALLS = new Set(
  VIAS.filter((via) => EVERY_CALL(via) && VIAS.find((other) => entryPointOf(other) === entryPointOf(via)) === via),
);

export const EACH_ENTRY_POINT = (via: Via): boolean => FIRST_CALLS.has(via);

/** One of the choices, always the same for this id. */
export function inTurn<T>(id: string, choices: readonly T[]): T {
  return choices[[...id].reduce((sum, character) => sum + character.charCodeAt(0), 0) % choices.length] as T;
}

/** The options are many and share their code, so each case takes one of them. */
export function withOneOption(id: string): FixedCase['takes'] {
  const option = inTurn(id, OPTIONS);
  return (via) => via === option || ['all', 'in turn'].includes(callOf(via).cases);
}

/** A call to the server costs about five others, so such a case takes the two most used, and one more. */
export function withFewServerCalls(id: string): FixedCase['takes'] {
  const other = inTurn(id, [...IN_TURN, inTurn(id, OPTIONS)]);
  return (via) => via === other || callOf(via).cases === 'all';
}
