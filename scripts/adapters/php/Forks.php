<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/**
 * Makes restarts quick: this process runs no case, and its forks take standard input and output in turn.
 * It reads nothing either, so that every fork starts from the same heap. ../php-forks.ts is the other side.
 */
final class Forks
{
    private const END_OF_FORK = "\0";
    private const END_OF_UNREAD_INPUT = "\0\n";

    /** Calls $serve in one fork after another, or once in this process if it can't fork. */
    public static function takeTurns(callable $serve): void
    {
        $turn = static function () use ($serve): void {
            $serve();
            self::handOver(0);
        };
        while (self::areSafe() && ($status = self::inFork($turn)) !== null) {
            if ($status !== 0 && self::inFork(static fn () => self::handOver($status)) !== 0) {
                return;
            }
        }
        $serve();
    }

    /** A fork has none of the threads that an extension may have started, and only Linux says if there are any. */
    private static function areSafe(): bool
    {
        $needed = preg_filter('/^/', 'pcntl_', ['fork', 'exec', 'waitpid', 'wifsignaled', 'wtermsig', 'wexitstatus']);

        return array_filter($needed, 'function_exists') === $needed && count(glob('/proc/self/task/*') ?: []) === 1;
    }

    /** Returns the fork's exit code, or its signal negated; null if there could be no fork. */
    private static function inFork(callable $work): ?int
    {
        $fork = @pcntl_fork();
        if ($fork === 0) {
            register_shutdown_function(static function (): void {
                if ((error_get_last()['type'] ?? null) === E_ERROR) {
                    self::exitAtOnce(255);
                }
            });
            $work();
            self::exitAtOnce(0);
        }
        if ($fork < 0) {
            return null;
        }
        pcntl_waitpid($fork, $status);

        return pcntl_wifsignaled($status) ? -pcntl_wtermsig($status) : pcntl_wexitstatus($status);
    }

    /** PHP's own shutdown takes several times as long as a shell. */
    private static function exitAtOnce(int $code): never
    {
        @pcntl_exec('/bin/sh', ['-c', "exit $code"]);
        exit($code);
    }

    /** Drops the requests that a fork left unread, then says how it ended. Exits with 1 if the runner is gone. */
    private static function handOver(int $status): void
    {
        fwrite(STDOUT, self::END_OF_FORK);
        while (($line = fgets(STDIN)) !== self::END_OF_UNREAD_INPUT) {
            if ($line === false) {
                exit(1);
            }
        }
        fwrite(STDOUT, (string) $status);
    }
}
