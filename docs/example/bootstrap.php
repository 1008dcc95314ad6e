<?php

// Loads the example codec, and gives it the names that ext-mongodb uses.

declare(strict_types=1);

namespace MongoDB\BSON;

use Example\Codec;
use Example\InvalidData;
use OutOfRangeException;
use PhpBsonConformance\Skip;

require __DIR__ . '/Codec.php';
require __DIR__ . '/InvalidData.php';
require __DIR__ . '/Reader.php';

class_alias(InvalidData::class, 'MongoDB\Driver\Exception\UnexpectedValueException');

function fromPHP(array|object $value): string
{
    return Codec::encode($value);
}

function toPHP(string $bson, array $typeMap = []): array|object
{
    try {
        return $typeMap === [] ? Codec::decode($bson) : throw new Skip('the codec has no type maps');
    } catch (OutOfRangeException $missing) {
        throw new Skip($missing->getMessage());
    }
}
