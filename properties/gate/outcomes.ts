import { createHash } from 'node:crypto';
import { InputError } from '../../vectors/input-error.js';

// The outcomes of a case. Any other is a digest of a wrong answer.
export const RIGHT = 'right';
export const SKIPPED = 'skipped';
/** It has a part that is known to crash, hang or leak, or its rule rests on one that fails. */
export const NOT_SENT = 'not-sent';
/** A hang, a crash and running out of memory are one outcome, since the same bug can give any of them. */
export const NO_ANSWER = 'no-answer';
/** The case does not always fail alike, so whatever it does is accepted. */
export const VARIES = 'varies';
export const LEAK = 'leak';
/** Only in a baseline: the case fails, and the file does not say how. No answer fits it. */
export const WRONG = 'wrong';
const PLAIN = 'plain';

export function isFailing(outcome: string): boolean {
  return ![RIGHT, SKIPPED, NOT_SENT].includes(outcome);
}

/** A crash that needs a certain heap comes by chance, so a baseline leaves room for more than it saw. */
export function crashesAllowedAfter(seen: number): number {
  return 2 * seen + 2;
}

/** Baselines store these, so the way that they are made must not change. */
export function digestOf(json: unknown): string {
  return createHash('sha1').update(JSON.stringify(json)).digest('hex').slice(0, 8);
}

/** The id of a user's vector may hold anything, such as what divides a line. */
function escaped(form: string): string {
  return form === '' || form === PLAIN ? `${form}%` : form.replace(/[%,;\r\n\u2028\u2029]/g, encodeURIComponent);
}

function unescaped(form: string): string {
  return form.replace(/%$/, '').replace(/%(25|2C|3B|0D|0A|E2%80%A[89])/g, decodeURIComponent);
}

/** A case's id is its vector's, and then its form, such as `in a list` or `via insert`. A vector gets one line. */
export function writeOutcomes(outcomes: ReadonlyMap<string, string>): Record<string, string> {
  const vectors = new Map<string, Map<string, string[]>>();
  for (const id of [...outcomes.keys()].sort()) {
    const [vector = ''] = id.split(' ', 1);
    const groups = vectors.get(vector) ?? new Map<string, string[]>();
    const outcome = outcomes.get(id) ?? VARIES;
    const forms = groups.get(outcome) ?? [];
    forms.push(id === vector ? PLAIN : escaped(id.slice(vector.length + 1)));
    vectors.set(vector, groups.set(outcome, forms));
  }
  const lineOf = (groups: Map<string, string[]>): string =>
    [...groups].map(([outcome, forms]) => `${outcome}: ${forms.join(', ')}`).join('; ');
  return Object.fromEntries([...vectors].map(([vector, groups]) => [vector, lineOf(groups)]));
}

export function readOutcomes(lines: Readonly<Record<string, string>> = {}): Map<string, string> {
  const outcomes = new Map<string, string>();
  for (const [vector, line] of Object.entries(lines)) {
    for (const group of line.split('; ')) {
      const [, outcome, forms] = /^([\w-]+): (.+)$/.exec(group) ?? [];
      if (!outcome || !forms)
        throw new InputError(`the line of ${vector} should read like "1a2b3c4d: plain, via insert"`);
      for (const form of forms.split(', '))
        outcomes.set(form === PLAIN ? vector : `${vector} ${unescaped(form)}`, outcome);
    }
  }
  return outcomes;
}
