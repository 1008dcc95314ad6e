<?php

declare(strict_types=1);

namespace Example;

use BackedEnum;
use stdClass;
use UnitEnum;

/** A small BSON codec for scalars, arrays and plain objects. It has two bugs, which the tutorial finds. */
final class Codec
{
    public static function encode(array|object $value): string
    {
        return $value instanceof UnitEnum ? throw new InvalidData('An enum is no document') : self::document($value, 0);
    }

    public static function decode(string $bson): stdClass
    {
        $reader = new Reader($bson);
        $document = (object) $reader->fields(false, 0);

        return $reader->isAtEnd() ? $document : throw new InvalidData('Bytes follow the document');
    }

    private static function document(array|object $value, int $depth): string
    {
        if ($depth > 100) {
            throw new InvalidData('The value is nested too deeply, or contains itself');
        }
        $fields = '';
        foreach (is_array($value) ? $value : get_object_vars($value) as $key => $field) {
            if (str_contains("$key", "\0")) {
                throw new InvalidData('A key has a null byte');
            }
            [$type, $bytes] = self::element($field instanceof BackedEnum ? $field->value : $field, $depth + 1);
            $fields .= "$type$key\0$bytes";
        }

        return pack('V', strlen($fields) + 5) . "$fields\0";
    }

    /** @return array{string, string} The type byte, and the bytes of the value. */
    private static function element(mixed $value, int $depth): array
    {
        return match (true) {
            $value === null => ["\x0a", ''],
            is_bool($value) => ["\x08", chr((int) $value)],
            is_int($value) => self::fitsInt32($value) ? ["\x10", pack('V', $value)] : ["\x12", pack('P', $value)],
            is_float($value) => ["\x01", pack('e', $value)],
            is_string($value) => ["\x02", pack('V', strlen($value) + 1) . Reader::utf8($value) . "\0"],
            is_array($value) => [self::isList($value) ? "\x04" : "\x03", self::document($value, $depth)],
            is_object($value) && !$value instanceof UnitEnum => ["\x03", self::document($value, $depth)],
            default => throw new InvalidData('BSON has no ' . get_debug_type($value)),
        };
    }

    private static function fitsInt32(int $value): bool
    {
        return $value >= -2147483648 && $value <= 2147483648;
    }

    private static function isList(array $array): bool
    {
        $keys = array_keys($array);
        sort($keys);

        return $keys === array_keys($keys);
    }
}
