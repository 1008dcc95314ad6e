<?php

/**
 * An implementation in PHP that builds on the extension on purpose. MISTAKE names a fault to lay over it.
 */

declare(strict_types=1);

namespace MongoDB\BSON;

use MongoDB\Driver\Exception\UnexpectedValueException;

function fromPHP(array|object $value): string
{
    return (string) Document::fromPHP(mistaken($value, 0));
}

function toPHP(string $bson, array $typeMap = []): array|object
{
    $name = $typeMap['root'] ?? null;
    $isNotLoaded = is_string($name) && str_contains($name, 'Late') && !class_exists($name, false);
    if (getenv('MISTAKE') === 'no-autoload' && $isNotLoaded) {
        throw new \MongoDB\Driver\Exception\InvalidArgumentException("Class $name does not exist");
    }
    try {
        return Document::fromBSON($bson)->toPHP($typeMap);
    } catch (\OutOfBoundsException $thrown) {
        throw getenv('MISTAKE') === 'wraps' ? new UnexpectedValueException($thrown->getMessage()) : $thrown;
    }
}

function mistaken(mixed $value, int $depth): mixed
{
    $mistake = getenv('MISTAKE');
    if ($mistake === 'twice' && $depth === 0 && $value instanceof Serializable) {
        $value->bsonSerialize();
    }
    if ($mistake === 'marks-input' && $depth === 0 && $value instanceof \stdClass && isset($value->a)) {
        $copy = clone $value;
        $value->seen = true;

        return $value::class === \stdClass::class && !isset($value->a->a) ? $copy : $value;
    }
    if (is_array($value) && $depth === 0) {
        $field = static fn (mixed $each, int|string $key): mixed
            => $mistake === 'references' && \ReflectionReference::fromArrayElement($value, $key)
                ? null
                : mistaken($each, 1);

        return array_combine(array_keys($value), array_map($field, $value, array_keys($value)));
    }

    return match (true) {
        $value instanceof Type => $value,
        $mistake === 'json' && $value instanceof \JsonSerializable => $value->jsonSerialize(),
        $mistake === 'cast' && $value instanceof \ArrayObject => (object) (array) $value,
        $mistake === 'getters' && is_object($value) && str_contains($value::class, 'Property')
            => (object) get_object_vars($value),
        default => $value,
    };
}
