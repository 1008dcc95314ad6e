<?php

declare(strict_types=1);

// Says what the script runs against, and ends it with 2 if this class or function is missing.
function needs(string $name): void
{
    set_exception_handler(fn (Throwable $e) => cannotRun($e->getMessage()));
    function_exists($name) || class_exists($name) || cannotRun("there is no $name");
    $file = (function_exists($name) ? new ReflectionFunction($name) : new ReflectionClass($name))->getFileName();
    echo 'Running against ', $file ?: 'ext-mongodb ' . phpversion('mongodb'), ' on PHP ', PHP_VERSION, "\n";
}

function cannotRun(string $why): never
{
    fwrite(STDERR, "This script cannot run: $why\n");
    exit(2);
}

// The class of the exception. A subclass or an alias of an expected exception of the driver counts as that.
function thrown(Throwable $e, array $expected): string
{
    $e instanceof MongoDB\Driver\Exception\ConnectionException && cannotRun($e->getMessage());
    echo $e->getMessage(), "\n";
    $isIt = fn (mixed $each): bool => is_string($each) && str_starts_with($each, 'MongoDB') && $e instanceof $each;
    return current(array_filter($expected, $isIt)) ?: $e::class;
}
