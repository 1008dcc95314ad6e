import { styleText } from 'node:util';
import type { RuleResult } from './coverage.js';

export type Colour = 'bold' | 'dim' | 'red' | 'green' | 'yellow';

export const RESULT_COLOURS: Record<RuleResult, Colour> = { pass: 'green', warn: 'yellow', fail: 'red', skip: 'dim' };

export interface TerminalStyle {
  readonly colour: boolean;
  readonly verbose: boolean;
  /** What was written where, to be said before the verdict. */
  readonly notes: readonly string[];
}

export function paint(text: string, colour: Colour, style: TerminalStyle): string {
  // Node would ask standard output, and the report may go to standard error.
  return style.colour ? styleText(colour, text, { validateStream: false }) : text;
}
