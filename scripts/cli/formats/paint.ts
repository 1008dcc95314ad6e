import type { RuleResult } from './coverage.js';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Colour = keyof typeof CODES;

export const RESULT_COLOURS: Record<RuleResult, Colour> = { pass: 'green', warn: 'yellow', fail: 'red', skip: 'dim' };

export interface TerminalStyle {
  readonly colour: boolean;
  readonly verbose: boolean;
  /** What was written where, to be said before the verdict. */
  readonly notes: readonly string[];
}

export function paint(text: string, colour: Colour, style: TerminalStyle): string {
  return style.colour ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text;
}
