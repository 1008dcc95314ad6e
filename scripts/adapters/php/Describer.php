<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use UnitEnum;

/** Puts a decoded PHP value into the notation. */
final class Describer
{
    private const SPECIAL_FLOATS = ['INF' => 'Infinity', 'NAN' => 'NaN'];

    private const OF_ONE_VALUE = [
        BSON\Decimal128::class,
        BSON\Int64::class,
        BSON\ObjectId::class,
        BSON\Timestamp::class,
        BSON\UTCDateTime::class,
    ];

    public static function describe(mixed $value): mixed
    {
        return match (true) {
            is_string($value) => preg_match('//u', $value) === 1 ? $value : ['$bytes' => bin2hex($value)],
            is_int($value) => $value >= -0x80000000 && $value <= 0x7fffffff ? $value : ['$int' => (string) $value],
            is_float($value) => ['$numberDouble' => strtr(var_export($value, true), self::SPECIAL_FLOATS)],
            is_array($value) => array_is_list($value)
                ? array_map(self::describe(...), $value)
                : ['$array' => self::entries($value)],
            $value instanceof UnitEnum => ['$enum' => $value::class, 'case' => $value->name],
            is_object($value) => self::bsonType($value) ?? self::object($value),
            is_resource($value) => ['$resource' => true],
            default => $value,
        };
    }

    /**
     * @param array<mixed> $array
     * @return list<array{mixed, mixed}>
     */
    private static function entries(array $array): array
    {
        $pairs = [];
        foreach ($array as $key => $value) {
            $pairs[] = [self::describe((string) $key), self::describe($value)];
        }

        return $pairs;
    }

    /** @return array<string, mixed> */
    private static function object(object $object): array
    {
        $json = ['$object' => $object::class, 'props' => self::entries(get_mangled_object_vars($object))];

        return Hooks::has($object) ? $json + ['data' => self::describe(Hooks::get($object))] : $json;
    }

    /** Its getters may answer, but a session or a cache would store nothing of it. */
    private static function isHollow(object $value): bool
    {
        return in_array($value::class, self::OF_ONE_VALUE, true)
            && method_exists($value, '__serialize')
            && $value->__serialize() === [];
    }

    /** @return array<string, mixed>|null */
    private static function bsonType(object $value): ?array
    {
        if (self::isHollow($value)) {
            return null;
        }

        return match ($value::class) {
            BSON\Binary::class => [
                '$binary' => [
                    'base64' => base64_encode($value->getData()),
                    'subType' => sprintf('%02x', $value->getType()),
                ],
            ],
            BSON\Document::class => ['$document' => bin2hex((string) $value)],
            BSON\PackedArray::class => ['$packedArray' => bin2hex((string) $value)],
            BSON\Int64::class => ['$numberLong' => (string) $value],
            BSON\ObjectId::class => ['$oid' => (string) $value],
            BSON\UTCDateTime::class => ['$date' => ['$numberLong' => (string) $value]],
            BSON\Decimal128::class => ['$numberDecimal' => (string) $value],
            BSON\Regex::class => [
                '$regularExpression' => ['pattern' => $value->getPattern(), 'options' => $value->getFlags()],
            ],
            BSON\Timestamp::class => ['$timestamp' => ['t' => $value->getTimestamp(), 'i' => $value->getIncrement()]],
            BSON\Javascript::class => ['$code' => $value->getCode()]
                + ($value->getScope() === null ? [] : ['$scope' => self::describe($value->getScope())]),
            BSON\MinKey::class => ['$minKey' => 1],
            BSON\MaxKey::class => ['$maxKey' => 1],
            BSON\Symbol::class => ['$symbol' => (string) $value],
            BSON\Undefined::class => ['$undefined' => true],
            BSON\DBPointer::class => (array) $value->jsonSerialize(),
            default => null,
        };
    }
}
