import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onExit } from 'signal-exit';

/** A new folder that is removed when this process ends, by Ctrl-C too. */
export function temporaryFolder(purpose: string): string {
  const folder = mkdtempSync(join(tmpdir(), `php-bson-${purpose}-`));
  // Last, so that no adapter is left to write there.
  onExit(() => rmSync(folder, { recursive: true, force: true }), { alwaysLast: true });
  return folder;
}
