<?php

/**
 * Wrong on purpose, where the extension's class is right: it holds its bytes backwards.
 */

declare(strict_types=1);

namespace MongoDB\BSON;

final class ObjectId
{
    public function __construct(private readonly string $hex)
    {
    }

    public function __toString(): string
    {
        return strrev($this->hex);
    }
}
