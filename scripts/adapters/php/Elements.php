<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ArrayAccess;
use MongoDB\BSON;
use ReflectionClass;

/** Reads a Document or a PackedArray element by element. */
final class Elements
{
    public static function answer(object $raw, string $via, int|string|null $key): mixed
    {
        return match ($via) {
            'iteratorKeys' => keysByHand(self::iterator($raw)),
            'keyPastEnd' => pastTheEnd(self::iterator($raw))->key(),
            'currentPastEnd' => pastTheEnd(self::iterator($raw))->current(),
            'scope' => $raw->get('a')->getScope(),
            default => self::read($raw, $via, $key),
        };
    }

    /** All the way down, or only the element of this key. */
    private static function read(mixed $raw, string $via, int|string|null $key = null): mixed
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
            'iteratorByHand' => byHand(self::iterator($raw)),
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
            'offset', 'offsetOr', 'offsetIsset', 'offsetSet', 'offsetUnset' => $raw instanceof ArrayAccess,
            'nestedSet', 'nestedAppend' => $raw instanceof ArrayAccess,
            'property', 'propertyOr', 'propertyIsset', 'propertySet', 'propertyUnset'
                => !$isDocument || self::hasProperties($raw),
            default => method_exists($raw, $via),
        };
        return match ($hasIt ? $via : throw new Skip("its Document has no $via access")) {
            'get' => $raw->get($key),
            'has' => $raw->has($key),
            'offset' => $raw[$key],
            'offsetOr' => $raw[$key] ?? 'absent',
            'offsetSet' => $raw[$key] = 2,
            'offsetUnset' => self::unset($raw, $key),
            'offsetIsset' => isset($raw[$key]),
            'nestedSet' => $raw[$key][$key] = 2,
            'nestedAppend' => $raw[][$key] = 2,
            // A PackedArray has no properties.
            'property' => $isDocument ? $raw->$key : $raw->get($key),
            'propertyOr' => $raw->$key ?? 'absent',
            'propertyIsset' => isset($raw->$key),
            'propertySet' => $raw->$key = 2,
            'propertyUnset' => self::unsetProperty($raw, $key),
        };
    }

    private static function iterator(object $raw): \Iterator
    {
        $iterator = $raw instanceof \IteratorAggregate ? $raw->getIterator() : null;

        return $iterator instanceof \Iterator ? $iterator : throw new Skip('its Document has no getIterator()');
    }

    private static function unsetProperty(object $raw, string $name): mixed
    {
        unset($raw->$name);

        return null;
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
