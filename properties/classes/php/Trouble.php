<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ErrorException;
use Throwable;

/** An exception, a warning or a notice of the user's code. */
final class Trouble
{
    /**
     * Throws the first warning or notice when the work is over, so that no catch block of the user's can hide it.
     *
     * @param callable(): array<string, mixed> $work
     * @return array<string, mixed>
     */
    public static function strictly(callable $work): array
    {
        $warning = null;
        error_reporting(E_ALL & ~E_DEPRECATED & ~E_USER_DEPRECATED);
        set_error_handler(static function (int $level, string $message, string $file, int $line) use (&$warning): bool {
            if (error_reporting() & $level) {
                $warning ??= new ErrorException($message, 0, $level, $file, $line);
            }

            return true;
        });
        try {
            $result = $work();
        } catch (Throwable $thrown) {
            throw $warning ?? $thrown;
        } finally {
            restore_error_handler();
        }

        return $warning === null ? $result : throw $warning;
    }

    /** @return array<string, mixed> */
    public static function describe(Throwable $thrown): array
    {
        $frames = [['file' => $thrown->getFile(), 'line' => $thrown->getLine()], ...$thrown->getTrace()];
        $isTheUsers = static fn (array $frame): bool => !str_starts_with($frame['file'] ?? __DIR__, __DIR__);

        return [
            'type' => $thrown instanceof ErrorException ? 'Warning' : strtok($thrown::class, "\0"),
            // PHP's message for a wrong argument names the file of the call, which may be this part's.
            'message' => preg_replace('/, called in .* on line \d+$/s', '', $thrown->getMessage()),
            'isError' => $thrown instanceof \Error || $thrown instanceof ErrorException,
            'places' => array_map(
                static fn (array $frame): array => ['file' => $frame['file'], 'line' => $frame['line']],
                array_values(array_filter($frames, $isTheUsers)),
            ),
        ];
    }
}
