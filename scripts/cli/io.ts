import type { Readable, Writable } from 'node:stream';

export const EXIT = { pass: 0, fail: 1, inconclusive: 2 } as const;
export const PROGRAM = 'php-bson-conformance';

export type Output = Writable & { readonly isTTY?: boolean };

/** What the command line takes from its process. */
export interface Io {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export function usesColour(output: Output, { env }: Io): boolean {
  return output.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
}
