<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use DateTimeInterface;
use MongoDB\BSON;
use ReflectionClass;

/** Finds the typed properties that have no value, in an object and in all that it holds. */
final class Uninitialised
{
    /** An array may hold a reference to itself. */
    private const MAX_DEPTH = 200;

    /** @var array<string, array<string, string>> */
    private static array $typed = [];

    /** @var array<int, object> Kept, so that no other object gets the id. */
    private array $seen = [];

    /** @var array<string, array{string, string}> */
    private array $found = [];

    /** @return list<array{string, string}> Each class with its property. */
    public static function in(object $object): array
    {
        $search = new self();
        $search->visit([$object], 0);

        return array_values($search->found);
    }

    /** @param array<mixed> $values */
    private function visit(array $values, int $depth): void
    {
        foreach ($depth > self::MAX_DEPTH ? [] : $values as $value) {
            if (\is_array($value)) {
                $this->visit($value, $depth + 1);
            } elseif (\is_object($value) && !isset($this->seen[spl_object_id($value)]) && !self::isLeaf($value)) {
                $this->seen[spl_object_id($value)] = $value;
                $properties = get_mangled_object_vars($value);
                foreach (array_diff_key(self::$typed[$value::class] ??= self::typedOf($value), $properties) as $name) {
                    $this->found[$value::class . " $name"] = [strtok($value::class, "\0"), $name];
                }
                $this->visit([$properties, is_iterable($value) ? Content::ofBuiltIn($value) : null], $depth);
            }
        }
    }

    private static function isLeaf(object $object): bool
    {
        return !$object instanceof BSON\Serializable
            && ($object instanceof BSON\Type || $object instanceof DateTimeInterface);
    }

    /** @return array<string, string> Their names, by those that get_mangled_object_vars() gives them. */
    private static function typedOf(object $object): array
    {
        $names = [];
        $class = new ReflectionClass($object);
        for (; $class && !$class->isInternal(); $class = $class->getParentClass()) {
            foreach ($class->getProperties() as $property) {
                $isHeld = !$property->isStatic() && !(PHP_VERSION_ID >= 80400 && $property->isVirtual());
                $isOverridden = !$property->isPrivate() && in_array($property->name, $names, true);
                if ($property->hasType() && $isHeld && !$isOverridden) {
                    $scope = $property->isPrivate() ? $property->class : '*';
                    $names[$property->isPublic() ? $property->name : "\0$scope\0$property->name"] = $property->name;
                }
            }
        }

        return $names;
    }
}
