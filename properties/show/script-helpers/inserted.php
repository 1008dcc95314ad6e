<?php

declare(strict_types=1);

// The BSON that is stored for a value, in hex, without an _id that the driver made.
function inserted(array|object $value, bool $hasId): string
{
    [$manager, $database, $collection] = connect();
    $bulk = new MongoDB\Driver\BulkWrite();
    $bulk->insert($value);
    $manager->executeBulkWrite("$database.$collection", $bulk);
    $cursor = $manager->executeQuery("$database.$collection", new MongoDB\Driver\Query([]));
    $mapping = class_exists(MongoDB\BSON\Document::class) ? 'bson' : 'object';
    $cursor->setTypeMap(['root' => $mapping, 'document' => $mapping]);
    $fields = substr(bytes($cursor->toArray()[0]), 4, -1);
    // Only one is taken out, from either end, so that a second shows.
    $fields = $hasId ? $fields : preg_replace('/^\x07_id\0.{12}|\x07_id\0.{12}$/sD', '', $fields, 1);
    return idFirst(bin2hex(pack('V', strlen($fields) + 5) . "$fields\0"));
}

// A server moves _id to the front.
function idFirst(string $hex): string
{
    // If it is first already, the bytes stay as they are.
    if (in_array(strpos(hex2bin($hex), "_id\0"), [false, 5], true)) {
        return $hex;
    }
    $typeMap = ['root' => 'array', 'document' => 'object'];
    $fields = class_exists(MongoDB\BSON\Document::class)
        ? MongoDB\BSON\Document::fromBSON(hex2bin($hex))->toPHP($typeMap)
        : MongoDB\BSON\toPHP(hex2bin($hex), $typeMap);
    return bin2hex(bytes(array_intersect_key($fields, ['_id' => 1]) + $fields));
}
