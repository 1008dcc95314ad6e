import type { ChildProcessWithoutNullStreams } from 'node:child_process';
// Node's own spawn refuses a .cmd or .bat file on Windows.
import spawn from 'cross-spawn';
import { onExit } from 'signal-exit';
import { setDeadline } from './deadline.js';

const HAS_GROUPS = process.platform !== 'win32';
/** How long to wait for the rest of its output once a process has exited, or for its exit once its output has ended. */
const GRACE_MS = 200;

/** Each with the function that stops watching for the end of this process. */
const running = new Map<ChildProcessWithoutNullStreams, () => void>();

export interface AdapterProcess {
  write(text: string): void;
  endInput(): void;
  /** Ends all that is left of it. */
  kill(): void;
}

export interface ProcessListener {
  onOutput(chunk: Buffer): void;
  onErrorOutput(chunk: Buffer): void;
  /** It will answer no more. `status` is absent while it has not exited. May be called again. */
  onEnd(how: string, status?: 'clean' | 'failing'): void;
}

export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** Starts a process in a group of its own, so that the children of a wrapper script can be ended with it. */
export function launch({ command, args, env }: Program, listener: ProcessListener): AdapterProcess {
  const child = spawn(command, args, { detached: HAS_GROUPS, env }) as ChildProcessWithoutNullStreams;
  // A group of its own doesn't get the terminal's Ctrl-C, so this process has to end it.
  running.set(
    child,
    onExit(() => killGroup(child)),
  );
  const end = (): void => {
    const { exitCode, signalCode } = child;
    if (signalCode) listener.onEnd(`was killed by ${signalCode}`, 'failing');
    else if (exitCode === null) listener.onEnd('closed its standard output');
    else listener.onEnd(`exited with code ${exitCode}`, exitCode === 0 ? 'clean' : 'failing');
  };
  const endSoon = (): void => void setDeadline(end, GRACE_MS).unref();
  child.on('error', (error: NodeJS.ErrnoException) => listener.onEnd(describeSpawnError(command, error), 'failing'));
  child.on('close', end).on('exit', endSoon);
  // A write to a dead process fails; its exit says more.
  child.stdin.on('error', () => undefined);
  child.stdout.on('data', (chunk: Buffer) => listener.onOutput(chunk)).on('end', endSoon);
  child.stderr.on('data', (chunk: Buffer) => listener.onErrorOutput(chunk));
  return { write: (text) => child.stdin.write(text), endInput: () => child.stdin.end(), kill: () => killGroup(child) };
}

function describeSpawnError(command: string, error: NodeJS.ErrnoException): string {
  if (error.code === 'ENOENT') return `could not be run: ${command} was not found`;
  return `could not be run: ${error.code === 'EACCES' ? `${command} is not executable` : error.message}`;
}

function killGroup(child: ChildProcessWithoutNullStreams): void {
  const stopWatching = running.get(child);
  if (!running.delete(child)) return;
  // Not while the handlers of an exit are being called, or the next of them would be passed over.
  queueMicrotask(() => stopWatching?.());
  try {
    if (HAS_GROUPS && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // The whole group has ended already.
  }
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
}
