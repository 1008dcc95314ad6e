<?php

declare(strict_types=1);

// Reads a Document or PackedArray all the way down, by iteration or by get().
function elements(mixed $raw, bool $byKey): mixed
{
    if (!$raw instanceof MongoDB\BSON\Document && !$raw instanceof MongoDB\BSON\PackedArray) {
        return $raw;
    }
    $fields = [];
    foreach ($raw as $key => $value) {
        $fields[$key] = elements($byKey ? $raw->get($key) : $value, $byKey);
    }
    return $raw instanceof MongoDB\BSON\Document ? (object) $fields : $fields;
}
