<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/* Saved scripts hold a copy of these functions, so that they read elements as the check did. */

// Each key of a Document or PackedArray, with what $read gives for it.
function keyByKey(iterable $raw, \Closure $read): iterable
{
    foreach ($raw as $key => $_) {
        // A key of the wrong type is the iterator's fault, and not that of $read.
        yield $key => $read($raw instanceof \MongoDB\BSON\Document ? (string) $key : $key);
    }
}

// The iterator, once it has been read to its end.
function secondPass(iterable $iterator): iterable
{
    iterator_count($iterator);

    return $iterator;
}

// The keys and elements that an iterator's own methods give. A foreach may take another way to them.
function byHand(\Iterator $iterator): iterable
{
    for ($iterator->rewind(); $iterator->valid(); $iterator->next()) {
        yield $iterator->key() => $iterator->current();
    }
}

function keysByHand(\Iterator $iterator): array
{
    $keys = [];
    foreach (byHand($iterator) as $key => $_) {
        $keys[] = $key;
    }

    return $keys;
}

function pastTheEnd(\Iterator $iterator): \Iterator
{
    keysByHand($iterator);

    return $iterator;
}
