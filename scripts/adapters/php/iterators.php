<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/* Saved scripts hold a copy of these functions, so that they read elements as the check did. */

// Each key of a Document or PackedArray, with what $read gives for it.
function keyByKey(iterable $raw, \Closure $read): iterable
{
    foreach ($raw as $key => $_) {
        yield $key => $read($key);
    }
}

// The iterator, once it has been read to its end.
function secondPass(iterable $iterator): iterable
{
    iterator_count($iterator);

    return $iterator;
}
