import type { Outcome } from '../../vectors/exchange.js';
import { STRAY_SEGMENT } from '../cases/long-path.js';
import type { Marks } from '../cases/marks/marks.js';
import type { Mismatch } from './mismatch.js';

/** For an exception of the right class. */
export function findStrayBytes(answer: Outcome, marks: Marks): Mismatch | undefined {
  const rule = 'decode/corrupt/message';
  if (answer.kind !== 'error' || !marks.rules.has(rule) || !new RegExp(STRAY_SEGMENT).test(answer.message))
    return undefined;
  return {
    rule,
    isHarmless: false,
    explanation: 'it put bytes into its message that are not in the document',
    texts: ['a message with the path of the bad key', 'that path, and after it bytes from elsewhere in memory'],
  };
}
