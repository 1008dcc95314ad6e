import type { ChildProcessWithoutNullStreams } from 'node:child_process';
// Node's own spawn refuses a .cmd or .bat file on Windows.
import spawn from 'cross-spawn';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HAS_GROUPS = process.platform !== 'win32';

const running = new Set<ChildProcessWithoutNullStreams>();

/** Starts a process in a group of its own, so that the children of a wrapper script can be ended with it. */
export function spawnGroup(
  command: string,
  args: readonly string[],
  env?: NodeJS.ProcessEnv,
): ChildProcessWithoutNullStreams {
  const child = spawn(command, args, { detached: HAS_GROUPS, env }) as ChildProcessWithoutNullStreams;
  if (running.size === 0) watchForExit('on');
  running.add(child);
  return child;
}

export function killGroup(child: ChildProcessWithoutNullStreams): void {
  if (!running.delete(child)) return;
  if (running.size === 0) watchForExit('off');
  try {
    if (HAS_GROUPS && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // The whole group has ended already.
  }
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
}

/** A group of its own doesn't get the terminal's Ctrl-C, so this process has to pass it on. */
function watchForExit(change: 'on' | 'off'): void {
  process[change]('exit', killAll);
  for (const signal of SIGNALS) process[change](signal, onSignal);
}

function killAll(): void {
  for (const child of running) killGroup(child);
}

function onSignal(signal: NodeJS.Signals): void {
  killAll();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}
