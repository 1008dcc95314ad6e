<?php

declare(strict_types=1);

// Reads a Document or PackedArray all the way down. $pairs gives the keys and the elements of each.
function elements(mixed $raw, Closure $pairs): mixed
{
    if (!$raw instanceof MongoDB\BSON\Document && !$raw instanceof MongoDB\BSON\PackedArray) {
        return $raw;
    }
    $fields = [];
    foreach ($pairs($raw) as $key => $value) {
        $fields[$key] = elements($value, $pairs);
    }
    return $raw instanceof MongoDB\BSON\Document ? (object) $fields : $fields;
}
