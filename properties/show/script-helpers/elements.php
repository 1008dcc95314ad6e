<?php

declare(strict_types=1);

// Reads a Document or PackedArray all the way down: by iteration, or each element by $read.
function elements(mixed $raw, ?Closure $read, int $passes = 1): mixed
{
    if (!$raw instanceof MongoDB\BSON\Document && !$raw instanceof MongoDB\BSON\PackedArray) {
        return $raw;
    }
    for ($iterator = $raw->getIterator(); $passes > 1; $passes--) {
        iterator_count($iterator);
    }
    $fields = [];
    foreach ($iterator as $key => $value) {
        $fields[$key] = elements($read ? $read($raw, $key) : $value, $read);
    }
    return $raw instanceof MongoDB\BSON\Document ? (object) $fields : $fields;
}
