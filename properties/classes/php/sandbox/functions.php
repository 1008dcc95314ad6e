<?php

/** What the sandbox has in place of three of PHP's functions. */

declare(strict_types=1);

use PhpBsonConformance\Glob;

/** @return list<string> */
function glob(string $pattern, int $flags = 0): array
{
    return Glob::paths($pattern, $flags);
}

/** This and the next draw from mt_rand(), which is seeded, so that one seed gives one verdict. */
function random_int(int $min, int $max): int
{
    return mt_rand($min, $max);
}

function random_bytes(int $length): string
{
    for ($bytes = ''; strlen($bytes) < $length;) {
        $bytes .= pack('N', mt_rand(0, 0xffffffff));
    }

    return $length > 0 ? substr($bytes, 0, $length) : throw new ValueError('The length must be greater than 0');
}
