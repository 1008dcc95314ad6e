<?php

declare(strict_types=1);

// Runs this script again in a child process and waits for it, so that a crash or a hang ends with 1 too.
// Only the child returns from here.
function supervise(?Closure $meanwhile = null): void
{
    ini_set('memory_limit', '1G');
    $started = 'The child runs against ' . RUNS_AGAINST . "\n";
    if (isChild()) {
        // Ends an endless loop even if the parent was killed.
        set_time_limit(30);
        echo $started;
        return;
    }
    $script = $GLOBALS['argv'][0];
    $script === 'Standard input code' && cannotRun('it starts itself again, so PHP has to read it from a file');
    putenv('BSON_SCRIPT_IS_CHILD=1');
    // A bootstrap file may have left the folder that the paths on the command line start from.
    $folder = is_file($script) ? null : (getenv('PWD') ?: null);
    // Not a pipe, which Windows cannot read without blocking.
    $log = tmpfile() ?: cannotRun('it cannot make a temporary file');
    $child = proc_open(ownCommand(), [1 => $log, 2 => $log], $pipes, $folder) ?: cannotRun('it cannot start PHP');
    $deadline = microtime(true) + 20;
    while (($state = proc_get_status($child))['running'] && microtime(true) < $deadline) {
        $meanwhile ? $meanwhile() : usleep(5000);
    }
    $state['running'] && proc_terminate($child, 9);
    proc_close($child);
    rewind($log);
    [$startUp, $output] = explode($started, stream_get_contents($log), 2) + [1 => null];
    echo $output ?? cannotRun("it cannot start the same PHP again\n$startUp");
    // The code under test may call exit() too, so the exit code alone is no result.
    if (in_array($state['exitcode'], [0, 1, 2], true) && str_contains($output, resultLine($state['exitcode']))) {
        exit($state['exitcode']);
    }
    echo 'Actual:   PHP ', $state['running'] ? 'gave no answer in 20 seconds' : 'crashed', "\n";
    conclude(1);
}

function isChild(): bool
{
    return getenv('BSON_SCRIPT_IS_CHILD') !== false;
}

// The command that started this process. Linux has it word for word, with any loader that stands before PHP.
function ownCommand(): array
{
    $words = @file_get_contents('/proc/self/cmdline');
    return $words ? explode("\0", substr($words, 0, -1)) : [PHP_BINARY, ...rebuiltFlags(), get_included_files()[0]];
}

// Flags for the same ini files, extensions and settings. PHP only warns of an extension that it already has.
function rebuiltFlags(): array
{
    $flags = php_ini_scanned_files() ? [] : ['-n'];
    php_ini_loaded_file() && array_push($flags, '-c', php_ini_loaded_file());
    foreach (get_loaded_extensions() as $extension) {
        $directive = in_array($extension, get_loaded_extensions(true), true) ? 'zend_extension' : 'extension';
        $flags[] = "-d$directive=" . str_replace('zend ', '', strtolower($extension));
    }
    foreach (ini_get_all() as $name => ['global_value' => $value]) {
        if (get_cfg_var($name) !== false) {
            $flags[] = "-d$name=\"" . addcslashes($value ?? '', '\\"$') . '"';
        }
    }
    return $flags;
}
