import { within } from '../../vectors/files/json-file.js';
import { readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { ruleById } from '../../vectors/rules.js';
import type { Baseline } from '../gate/baseline.js';
import { readOutcomes } from '../gate/outcomes.js';
import { selectionOf } from '../gate/selection.js';
import { toFormat2, toFormat3, toFormat4, toFormat5, type AnyBaseline } from './steps/baseline.js';

const STEPS = [toFormat2, toFormat3, toFormat4, toFormat5];

/** Reads a file of any format, and gives it in the newest. */
export function loadBaseline(path: string): Baseline {
  const stored = readStoredFile(path, 'baseline') as AnyBaseline;
  for (const id of Object.keys(stored.failures)) within(`${path}: at /failures`, () => ruleById(id));
  within(`${path}: at /only`, () => selectionOf(stored.only));
  within(`${path}: at /outcomes`, () => readOutcomes(stored.outcomes));
  return STEPS.slice(stored.format - 1).reduce((file, step) => step(file), stored);
}

export function saveBaseline(path: string, baseline: Baseline): void {
  writeTextFile(path, `${laidOut(baseline, '')}\n`);
}

/** JSON in which a request or a list of names takes one line, so that a change to the file is a short diff. */
function laidOut(json: unknown, indent: string, key = ''): string {
  const members =
    typeof json === 'object' && json !== null ? Object.entries(json).filter(([, each]) => each !== undefined) : [];
  if (members.length === 0 || (Array.isArray(json) && key !== 'problems')) return JSON.stringify(json);
  const lines = members.map(([name, member]) => {
    const label = Array.isArray(json) ? '' : `${JSON.stringify(name)}: `;
    return `${indent}  ${label}${laidOut(member, `${indent}  `, name)}`;
  });
  const [open, close] = Array.isArray(json) ? '[]' : '{}';
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}
