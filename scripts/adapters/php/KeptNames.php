<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/** An autoloader that keeps each name that it is given, as a logger or a cache would. */
final class KeptNames
{
    /** @var list<array{string, string}> Each name, and its bytes in hex as they were. */
    private static array $kept = [];

    public static function register(): void
    {
        spl_autoload_register(static function (string $name): void {
            self::$kept[] = [$name, bin2hex($name)];
        }, prepend: true);
    }

    public static function forget(): void
    {
        self::$kept = [];
    }

    /** Whether a name has changed since it was given. It forgets them. */
    public static function haveChanged(): bool
    {
        [$kept, self::$kept] = [self::$kept, []];
        foreach ($kept as [$name, $hex]) {
            // A string that was freed shows only once its memory is used again.
            $others = array_map(static fn (): string => str_repeat('?', strlen($hex) >> 1), range(0, 7));
            if (bin2hex($name) !== $hex) {
                return true;
            }
        }

        return false;
    }
}
