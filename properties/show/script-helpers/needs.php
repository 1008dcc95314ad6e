<?php

declare(strict_types=1);

// Says what the script runs against, and ends it with 2 if this class or function is missing.
function needs(string $name): void
{
    set_exception_handler(fn (Throwable $e) => cannotRun($e->getMessage()));
    // A class of this script may not fit the interfaces of another version.
    register_shutdown_function(
        fn () => (error_get_last()['type'] ?? 0) === E_COMPILE_ERROR && cannotRun(error_get_last()['message'])
    );
    function_exists($name) || class_exists($name) || cannotRun("there is no $name");
    $file = (function_exists($name) ? new ReflectionFunction($name) : new ReflectionClass($name))->getFileName();
    define('RUNS_AGAINST', ($file ?: 'ext-mongodb ' . phpversion('mongodb')) . ' on PHP ' . PHP_VERSION);
    echo 'Running against ', RUNS_AGAINST, "\n";
}

function cannotRun(string $why): never
{
    echo "This script cannot run: $why\n";
    conclude(2);
}

function conclude(int $exitCode): never
{
    echo resultLine($exitCode);
    exit($exitCode);
}

// The last line of the output. A .phpt test is judged by that, and not by the exit code.
function resultLine(int $exitCode): string
{
    return 'Result:   ' . ['PASS', 'FAIL', 'NOT RUN'][$exitCode] . "\n";
}

// The class of the exception. A subclass or an alias of an expected exception of the driver counts as that.
function thrown(Throwable $e, array $expected): string
{
    $e instanceof MongoDB\Driver\Exception\ConnectionException && cannotRun($e->getMessage());
    echo $e->getMessage(), "\n";
    $isIt = fn (mixed $each): bool => is_string($each) && str_starts_with($each, 'MongoDB') && $e instanceof $each;
    return current(array_filter($expected, $isIt)) ?: $e::class;
}
