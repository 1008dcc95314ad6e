<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use RuntimeException;

/** Two equal arrays can differ inside PHP, by how they came about. */
final class History
{
    /**
     * @param array<mixed> $array
     * @return array<mixed>
     */
    public static function give(array $array, ?string $history): array
    {
        if ($history === 'unset' && !array_key_exists(PHP_INT_MAX, $array)) {
            $array[] = null;
            unset($array[array_key_last($array)]);
        } elseif ($history === 'hashed') {
            $array = ['an earlier key' => null] + $array;
            unset($array['an earlier key']);
        } elseif ($history === 'literal' && self::isConstant($array)) {
            return self::compiled($array);
        }

        return $array;
    }

    public static function canBeImmutable(): bool
    {
        return function_exists('opcache_get_status') && (@opcache_get_status(false)['opcache_enabled'] ?? false);
    }

    private static function isConstant(mixed $value): bool
    {
        foreach (is_array($value) ? array_keys($value) : [] as $key) {
            if (\ReflectionReference::fromArrayElement($value, $key) || !self::isConstant($value[$key])) {
                return false;
            }
        }

        return is_array($value) || is_scalar($value) || $value === null;
    }

    /**
     * OPcache takes only files, not eval().
     *
     * @param array<mixed> $array
     * @return array<mixed>
     */
    private static function compiled(array $array): array
    {
        $file = @tempnam(sys_get_temp_dir(), 'literal') ?: throw new RuntimeException('there is no temporary folder');
        file_put_contents($file, '<?php return ' . Describer::exported($array) . ';');
        // OPcache passes over a file that is newer than this process.
        touch($file, time() - 86400);
        try {
            return require $file;
        } finally {
            unlink($file);
        }
    }
}
