<?php

declare(strict_types=1);

// Gives what a call returned, once the property "a" of each stdClass in its argument is 2.
function thenChanged(mixed $returned, mixed $argument): mixed
{
    foreach (is_array($argument) || $argument instanceof stdClass ? $argument : [] as $part) {
        thenChanged(null, $part);
    }
    if ($argument instanceof stdClass) {
        $argument->a = 2;
    }
    return $returned;
}
