<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use GlobIterator;

/** PHP's own glob() opens folders past the wrappers, and so would find nothing in the sandbox. */
final class Glob
{
    /** @return list<string> */
    public static function paths(string $pattern, int $flags): array
    {
        $patterns = defined('GLOB_BRACE') && $flags & GLOB_BRACE ? self::withoutBraces($pattern) : [$pattern];
        $paths = array_merge(...array_map(static fn (string $each): array => self::matches($each, $flags), $patterns));

        return $paths === [] && $flags & GLOB_NOCHECK ? [$pattern] : $paths;
    }

    /** @return list<string> */
    private static function matches(string $pattern, int $flags): array
    {
        // The iterator takes a last slash for an empty name.
        $bare = rtrim($pattern, '/');
        $flags |= $bare === $pattern ? 0 : GLOB_ONLYDIR | GLOB_MARK;
        $find = static fn (): array => iterator_to_array(new GlobIterator($bare, GlobIterator::CURRENT_AS_PATHNAME));
        $paths = [];
        foreach ($bare === '' ? [] : Sandbox::outside('glob', $find) as $path) {
            $path = preg_replace('#^//#', '/', $path);
            if (!($flags & GLOB_ONLYDIR) || is_dir($path)) {
                $paths[] = $flags & GLOB_MARK && is_dir($path) ? "$path/" : $path;
            }
        }

        return $paths;
    }

    /** @return list<string> */
    private static function withoutBraces(string $pattern): array
    {
        if (preg_match('/^([^{]*)(\{((?:[^{}]|(?2))*)\})(.*)$/s', $pattern, $parts) !== 1) {
            return [$pattern];
        }
        $choices = preg_split('/(\{(?:[^{}]|(?1))*\})(*SKIP)(*FAIL)|,/', $parts[3]);
        $expand = static fn (string $choice): array => self::withoutBraces($parts[1] . $choice . $parts[4]);

        return array_merge(...array_map($expand, $choices));
    }
}
