import { closest, distance } from 'fastest-levenshtein';

/** Nothing could be judged, for a reason that the user can mend. Shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A sentence that offers the nearest known name, or `otherwise` when none is near. */
export function suggestion(misspelt: string, known: readonly string[], otherwise = ''): string {
  const nearest = closest(misspelt, known);
  if (distance(misspelt, nearest) <= Math.max(2, misspelt.length / 3)) return `Did you mean ${nearest}?`;
  const bare = misspelt.replaceAll('*', '').toLowerCase();
  const containing = known.find((name) => name.includes(bare));
  return containing ? `Did you mean ${containing}?` : `The nearest is ${nearest}. ${otherwise}`.trim();
}
