<?php

declare(strict_types=1);

// The fields of a document, in any version. An Int64 is given as an int.
function readBack(string $bson): array
{
    $fields = class_exists(MongoDB\BSON\Document::class)
        ? MongoDB\BSON\Document::fromBSON($bson)->toPHP(['root' => 'array'])
        : MongoDB\BSON\toPHP($bson, ['root' => 'array']);
    return array_map(fn ($each) => $each instanceof MongoDB\BSON\Int64 ? (int) "$each" : $each, $fields);
}
