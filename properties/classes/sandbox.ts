import { InputError } from '../../vectors/input-error.js';

/** They act outside the process with no new descriptor, or fail without a word when they get none. */
const REFUSED = [
  ...['link', 'symlink', 'tempnam', 'tmpfile', 'posix_mkfifo', 'posix_mknod'],
  ...['proc_open', 'pcntl_exec', 'pcntl_fork', 'pcntl_forkx', 'pcntl_rfork', 'posix_kill'],
  ...['mail', 'mb_send_mail', 'curl_exec', 'curl_multi_exec', 'msg_get_queue', 'sem_get', 'shm_attach', 'shmop_open'],
];

/** php/sandbox/functions.php defines them anew. */
const REPLACED = ['glob', 'random_int', 'random_bytes'];

/** The part of the sandbox that PHP takes only when it starts. php/sandbox/Sandbox.php has the rest. */
export const SANDBOX_FLAGS = [
  `-ddisable_functions=${[...REFUSED, ...REPLACED].join()}`,
  // It deletes an archive that is closed empty.
  '-ddisable_classes=ZipArchive',
  // A preloaded script would run before the sandbox is there.
  '-dopcache.preload=',
];

export function noSandboxError(why: string): InputError {
  return new InputError(
    `this PHP can't run your code in a sandbox, because ${why}. Give --php one with ext-posix, on Linux or macOS. ` +
      'If your bootstrap file, constructors and hooks can do no harm, --no-sandbox runs them as they are',
  );
}
