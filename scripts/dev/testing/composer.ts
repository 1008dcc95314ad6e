import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../../vectors/package-files.js';
import { tempFolder } from './cli.js';
import { needs } from './needs.js';

export const needsComposer = () =>
  needs(
    spawnSync('composer', ['--version'], { env: { ...process.env, COMPOSER_ALLOW_SUPERUSER: '1' } }).status === 0,
    'composer on PATH',
  );

/** A copy of the tiny driver's project, installed. Returns its folder and its autoloader. */
export function composerProject() {
  const folder = tempFolder();
  cpSync(packagePath('scripts', 'adapters', 'php', 'testing', 'project'), folder, { recursive: true });
  const env = { ...process.env, COMPOSER_ALLOW_SUPERUSER: '1', COMPOSER_DISABLE_NETWORK: '1' };
  execFileSync('composer', ['install', '--quiet', '--no-interaction'], { cwd: folder, env, stdio: 'pipe' });
  return { folder, bootstrap: join(folder, 'vendor', 'autoload.php') };
}
