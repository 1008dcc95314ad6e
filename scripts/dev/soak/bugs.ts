import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { childProcess } from '../../../properties/implementations/child-process.js';
import type { Implementation } from '../../../properties/implementations/implementation.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { MUTANTS } from '../../../properties/mutants/index.js';
import { withMutants } from '../../../properties/mutants/mutant.js';
import { STATE_MUTANTS } from '../../../properties/mutants/state.js';
import { packagePath } from '../../../vectors/package-files.js';

export const EIGHT_BUGS =
  'props-cache,path-joined,class-lstrip,string-len-chars,int64-low-signed,wildcard-third,packed-by-ends,utf8-surrogates';

/** Debian's, which has its python3-pymongo. */
export const PYTHON = '/usr/bin/python3';

/** Bugs that can be switched on in any number. */
export interface Bugs {
  readonly names: readonly string[];
  /** Those that depend on earlier requests. Each set has one. */
  readonly stateful: readonly string[];
  readonly implementationWith: (names: readonly string[]) => Implementation;
}

export function portPath(name = 'port.py'): string {
  return packagePath('..', 'shared', 'port', name);
}

export function mutantBugs(): Bugs {
  const all = [...MUTANTS.filter(({ needsDriver }) => !needsDriver), ...STATE_MUTANTS];
  const nameOf = ({ rule, mistake }: { rule: string; mistake: string }): string => `${rule}: ${mistake}`;
  return {
    names: all.map(nameOf),
    stateful: STATE_MUTANTS.map(nameOf),
    implementationWith: (names) =>
      withMutants(
        referenceImplementation(),
        all.filter((each) => names.includes(nameOf(each))),
      ),
  };
}

export function portBugs(): Bugs {
  // The port reports no hooks, so two of its bugs cannot be seen.
  return bugsOfPort('port.py', ['port.py'], ['serialize-twice', 'hook-order']);
}

export function wirePortBugs(): Bugs {
  // Unacknowledged writes are a manner, and no bug.
  return bugsOfPort('wire_port.py', ['port.py', 'wire_port.py'], ['w0']);
}

function bugsOfPort(file: string, listers: readonly string[], unseen: readonly string[]): Bugs {
  if (!existsSync(portPath(file))) throw new Error(`This campaign needs the port in ../shared/port/${file}`);
  const listed = listers.flatMap((name) =>
    execFileSync(PYTHON, [portPath(name), '--list'], { encoding: 'utf8' }).split('\n'),
  );
  // This one spoils every document, and so hides the rest.
  const leftOut = ['', 'frame-len', ...unseen];
  return {
    names: listed.filter((name) => !leftOut.includes(name)),
    stateful: ['props-cache', 'buffer-reuse', 'depth-leak', 'typemap-sticky'],
    implementationWith: (names) =>
      childProcess(PYTHON, [portPath(file), ...(names.length > 0 ? [names.join()] : [])], {
        keepsSpare: true,
        timeoutMs: 30_000,
      }),
  };
}
