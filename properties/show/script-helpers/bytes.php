<?php

declare(strict_types=1);

// The BSON of a value, in any version.
function bytes(array|object $value): string
{
    return class_exists(MongoDB\BSON\Document::class)
        ? (string) MongoDB\BSON\Document::fromPHP($value)
        : MongoDB\BSON\fromPHP($value);
}
