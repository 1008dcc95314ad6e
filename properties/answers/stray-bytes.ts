import type { Outcome } from '../../vectors/exchange.js';
import { STRAY_SEGMENT } from '../cases/long-path.js';
import type { Marks } from '../cases/marks/marks.js';
import type { Mismatch } from './mismatch.js';

/** For an exception of the right class. The answer loses those bytes, which are no report's business and differ in each run. */
export function findStrayBytes(answer: Outcome, marks: Marks): { answer: Outcome; mismatch: Mismatch } | undefined {
  const rule = 'decode/corrupt/message';
  if (answer.kind !== 'error' || !marks.rules.has(rule)) return undefined;
  const message = answer.message.replace(new RegExp(`${STRAY_SEGMENT}.*`, 's'), '$1…');
  if (message === answer.message) return undefined;
  const mismatch: Mismatch = {
    rule,
    isHarmless: false,
    explanation: 'it put bytes into its message that are not in the document',
    texts: ['a message with the path of the bad key', 'that path, and after it bytes from elsewhere in memory'],
  };
  return { answer: { ...answer, message }, mismatch };
}
