<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use UnitEnum;

/** Puts a decoded PHP value into the notation. */
final class Describer
{
    /** Its files are the suite's, and so no place in the user's code. */
    public const FOLDER = __DIR__;

    private const SPECIAL_FLOATS = ['INF' => 'Infinity', 'NAN' => 'NaN'];

    private const OF_ONE_VALUE = [
        BSON\Decimal128::class,
        BSON\Int64::class,
        BSON\ObjectId::class,
        BSON\Timestamp::class,
        BSON\UTCDateTime::class,
    ];

    /** `var_export()` with every digit of a float, whatever precision the user's code has set. */
    public static function exported(mixed $value): string
    {
        $precision = ini_set('serialize_precision', '-1');
        $text = var_export($value, true);
        ini_set('serialize_precision', $precision);

        return $text;
    }

    public static function describe(mixed $value): mixed
    {
        return match (true) {
            is_string($value) => preg_match('//u', $value) === 1 ? $value : ['$bytes' => bin2hex($value)],
            is_int($value) => $value >= -0x80000000 && $value <= 0x7fffffff ? $value : ['$int' => (string) $value],
            is_float($value) => ['$numberDouble' => strtr(self::exported($value), self::SPECIAL_FLOATS)],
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

    /** The interface allows any object, and the notation only a stdClass. */
    private static function scope(object $scope): mixed
    {
        return $scope instanceof \stdClass ? self::describe($scope) : throw new Skip('getScope() gives no stdClass');
    }

    /** Its getters may answer, but a session or a cache would store nothing of it. */
    private static function isHollow(object $value): bool
    {
        return array_filter(self::OF_ONE_VALUE, static fn (string $class): bool => $value instanceof $class) !== []
            && method_exists($value, '__serialize')
            && $value->__serialize() === [];
    }

    /** @return array<string, mixed>|null */
    private static function bsonType(object $value): ?array
    {
        if (self::isHollow($value)) {
            return null;
        }

        // Not by name: a class may have the extension's name through class_alias() or a parent.
        return match (true) {
            $value instanceof BSON\Binary => [
                '$binary' => [
                    'base64' => base64_encode($value->getData()),
                    'subType' => sprintf('%02x', $value->getType()),
                ],
            ],
            $value instanceof BSON\Document => ['$document' => bin2hex((string) $value)],
            $value instanceof BSON\PackedArray => ['$packedArray' => bin2hex((string) $value)],
            $value instanceof BSON\Int64 => ['$numberLong' => (string) $value],
            $value instanceof BSON\ObjectId => ['$oid' => (string) $value],
            $value instanceof BSON\UTCDateTime => ['$date' => ['$numberLong' => (string) $value]],
            $value instanceof BSON\Decimal128 => ['$numberDecimal' => (string) $value],
            $value instanceof BSON\Regex => [
                '$regularExpression' => ['pattern' => $value->getPattern(), 'options' => $value->getFlags()],
            ],
            $value instanceof BSON\Timestamp => [
                '$timestamp' => ['t' => $value->getTimestamp(), 'i' => $value->getIncrement()],
            ],
            $value instanceof BSON\Javascript => ['$code' => $value->getCode()]
                + ($value->getScope() === null ? [] : ['$scope' => self::scope($value->getScope())]),
            $value instanceof BSON\MinKey => ['$minKey' => 1],
            $value instanceof BSON\MaxKey => ['$maxKey' => 1],
            $value instanceof BSON\Symbol => ['$symbol' => (string) $value],
            $value instanceof BSON\Undefined => ['$undefined' => true],
            $value instanceof BSON\DBPointer => (array) $value->jsonSerialize(),
            default => null,
        };
    }
}
