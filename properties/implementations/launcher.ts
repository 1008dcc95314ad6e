/** Starts an adapter's process, as often as it is asked. */
export interface Launcher {
  launch(listener: ProcessListener): AdapterProcess;
  /** Ends whatever it keeps between launches. */
  stop?(): void;
}

export interface AdapterProcess {
  write(text: string): void;
  endInput(): void;
  /** Ends all that is left of it. */
  kill(): void;
}

export interface ProcessListener {
  onOutput(chunk: Buffer): void;
  onErrorOutput(chunk: Buffer): void;
  /** Some of its output may be yet to come. */
  onExit(): void;
  /** It will answer no more. May be called again. */
  onEnd(how: string): void;
}

export function describeExit(code: number | null, signal: string | null): string {
  if (signal) return `was killed by ${signal}`;
  return code === null ? 'closed its standard output' : `exited with code ${code}`;
}
