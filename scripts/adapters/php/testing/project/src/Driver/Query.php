<?php

/**
 * A filter.
 */

declare(strict_types=1);

namespace MongoDB\Driver;

final class Query
{
    public function __construct(public readonly array|object $filter)
    {
    }
}
