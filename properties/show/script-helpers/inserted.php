<?php

declare(strict_types=1);

// The BSON that is stored for a value, in hex, without an _id that the driver made.
function inserted(array|object $value, bool $hasId): string
{
    [$manager, $database, $collection] = connect();
    $bulk = new MongoDB\Driver\BulkWrite();
    $bulk->insert($value);
    $manager->executeBulkWrite("$database.$collection", $bulk);
    $query = new MongoDB\Driver\Query([], $hasId ? [] : ['projection' => ['_id' => 0]]);
    $cursor = $manager->executeQuery("$database.$collection", $query);
    $mapping = class_exists(MongoDB\BSON\Document::class) ? 'bson' : 'object';
    $cursor->setTypeMap(['root' => $mapping, 'document' => $mapping]);
    return idFirst(bin2hex(bytes($cursor->toArray()[0])));
}

// A server moves _id to the front.
function idFirst(string $hex): string
{
    if (!strpos($hex, bin2hex("_id\0"), 12)) {
        return $hex;
    }
    $typeMap = ['root' => 'array', 'document' => 'object'];
    $fields = class_exists(MongoDB\BSON\Document::class)
        ? MongoDB\BSON\Document::fromBSON(hex2bin($hex))->toPHP($typeMap)
        : MongoDB\BSON\toPHP(hex2bin($hex), $typeMap);
    return bin2hex(bytes(array_intersect_key($fields, ['_id' => 1]) + $fields));
}
