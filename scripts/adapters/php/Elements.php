<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ArrayAccess;
use MongoDB\BSON;
use ReflectionClass;

/** Reads a Document or a PackedArray element by element. */
final class Elements
{
    /** All the way down, or only the element of this key. */
    public static function read(mixed $raw, string $via, int|string|null $key = null): mixed
    {
        if (!$raw instanceof BSON\Document && !$raw instanceof BSON\PackedArray) {
            return $raw;
        }
        if ($key !== null) {
            return self::read(self::one($raw, $via, $key), 'get');
        }
        if (!$raw instanceof \Traversable) {
            throw new Skip('its Document cannot be iterated');
        }
        $pairs = match ($via) {
            'iterator' => $raw,
            'iteratorTwice' => secondPass($raw instanceof \IteratorAggregate ? $raw->getIterator() : $raw),
            default => keyByKey($raw, static fn (int|string $name): mixed => self::one($raw, $via, $name)),
        };
        $fields = [];
        foreach ($pairs as $name => $element) {
            $fields[$name] = self::read($element, $via);
        }
        return $raw instanceof BSON\Document ? (object) $fields : $fields;
    }

    private static function one(object $raw, string $via, int|string $key): mixed
    {
        $isDocument = $raw instanceof BSON\Document;
        $hasIt = match ($via) {
            'offset', 'offsetOr', 'offsetSet', 'offsetUnset' => $raw instanceof ArrayAccess,
            'property', 'propertyOr' => !$isDocument || self::hasProperties($raw),
            default => method_exists($raw, $via),
        };
        return match ($hasIt ? $via : throw new Skip("its Document has no $via access")) {
            'get' => $raw->get($key),
            'has' => $raw->has($key),
            'offset' => $raw[$key],
            'offsetOr' => $raw[$key] ?? 'absent',
            'offsetSet' => $raw[$key] = 2,
            'offsetUnset' => self::unset($raw, $key),
            // A PackedArray has no properties.
            'property' => $isDocument ? $raw->$key : $raw->get($key),
            'propertyOr' => $raw->$key ?? 'absent',
        };
    }

    private static function unset(object $raw, int|string $key): mixed
    {
        unset($raw[$key]);

        return null;
    }

    /** The extension's Document got its properties together with array access. */
    private static function hasProperties(object $document): bool
    {
        $isNative = (new ReflectionClass($document))->isInternal();
        return $isNative ? $document instanceof ArrayAccess : method_exists($document, '__get');
    }
}
