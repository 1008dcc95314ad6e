<?php

declare(strict_types=1);

// An object of a class that has no public constructor in every version.
function restore(string $class, array $fields): object
{
    return unserialize(sprintf('O:%d:"%s"%s', strlen($class), $class, substr(serialize($fields), 1)));
}
