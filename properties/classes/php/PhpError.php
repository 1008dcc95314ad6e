<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ErrorException;
use MongoDB\Driver\Exception\Exception as DriverException;
use Throwable;

/** An exception, a warning or a notice of the user's code, or something that the sandbox stopped it from doing. */
final class PhpError
{
    private const MAX_MESSAGE_BYTES = 1000;

    private const CONVERSIONS = ['insert', 'executeBulkWrite', 'fromPHP', 'MongoDB\BSON\fromPHP'];

    /** What PHP says of our own code, and what the user is told in its place. */
    private const REWORDED = [
        '/, called in .* on line \d+$/s' => '',
        '/"PhpBsonConformance\\\\ReadOnlyStream::\w+" call failed/' => 'it is not there, or not allowed',
    ];

    /**
     * Throws the first warning or notice when the work is over, so that no catch block of the user's can hide it.
     *
     * @template T
     * @param callable(): T $work
     * @return T
     */
    public static function strictly(callable $work): mixed
    {
        $warning = null;
        error_reporting(E_ALL & ~E_DEPRECATED & ~E_USER_DEPRECATED);
        set_error_handler(static function (int $level, string $message, string $file, int $line) use (&$warning): bool {
            if ($level & (E_DEPRECATED | E_USER_DEPRECATED)) {
                return true;
            }
            $raised = new ErrorException($message, 0, $level, $file, $line);
            Sandbox::recognise($raised);
            if (error_reporting() & $level) {
                $warning ??= $raised;
            }

            return true;
        });
        try {
            $result = $work();
        } catch (Throwable $thrown) {
            Sandbox::recognise($thrown);
            throw $warning ?? $thrown;
        } finally {
            restore_error_handler();
        }

        return ($warning ?? Sandbox::$stopped) === null ? $result : throw $warning ?? new ErrorException();
    }

    /** @return array<string, mixed> */
    public static function describe(Throwable $thrown): array
    {
        Sandbox::recognise($thrown);
        $stopped = Sandbox::$stopped;
        $frames = [['file' => $thrown->getFile(), 'line' => $thrown->getLine()], ...$thrown->getTrace()];
        $isTheUsers = static fn (array $frame): bool => !str_starts_with($frame['file'] ?? __DIR__, __DIR__);
        $message = substr($thrown->getMessage(), 0, self::MAX_MESSAGE_BYTES);

        return [
            'type' => $thrown instanceof ErrorException ? 'Warning' : strtok($thrown::class, "\0"),
            'message' => preg_replace(array_keys(self::REWORDED), self::REWORDED, $message)
                . ($message === $thrown->getMessage() ? '' : '…'),
            'source' => self::sourceOf($thrown),
            'stopped' => $stopped === null ? null : substr($stopped, 0, self::MAX_MESSAGE_BYTES),
            'places' => array_map(
                static fn (array $frame): array => ['file' => $frame['file'], 'line' => $frame['line']],
                array_values(array_filter($frames, $isTheUsers)),
            ),
        ];
    }

    private static function sourceOf(Throwable $thrown): string
    {
        $isConversion = in_array($thrown->getTrace()[0]['function'] ?? '', self::CONVERSIONS, true);

        return match (true) {
            $thrown instanceof \Error, $thrown instanceof ErrorException => 'php',
            $thrown instanceof DriverException && $isConversion => 'extension',
            default => 'class',
        };
    }
}
