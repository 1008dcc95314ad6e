<?php

declare(strict_types=1);

// The rest of the script runs in a child process. This one waits for it, so that a crash or a hang ends with 1 too.
function supervise(?Closure $meanwhile = null): void
{
    ini_set('memory_limit', '1G');
    if (!function_exists('pcntl_fork')) {
        $meanwhile === null || cannotRun('it plays the server itself, and needs ext-pcntl for that');
        return;
    }
    $child = pcntl_fork();
    if ($child <= 0) {
        $child === 0 || cannotRun('PHP cannot fork');
        pcntl_alarm(20);
        return;
    }
    while (pcntl_waitpid($child, $status, $meanwhile ? WNOHANG : 0) === 0) {
        $meanwhile();
    }
    if (pcntl_wifexited($status) && pcntl_wexitstatus($status) <= 2) {
        exit(pcntl_wexitstatus($status));
    }
    echo 'Actual:   PHP ', pcntl_wtermsig($status) === SIGALRM ? 'gave no answer in 20 seconds' : 'crashed', "\n";
    exit(1);
}
