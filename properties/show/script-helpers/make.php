<?php

declare(strict_types=1);

// An object with these properties, whatever their visibility, and this result for bsonSerialize().
function make(string $class, array|Closure $properties, mixed $data = null): object
{
    $object = (new ReflectionClass($class))->newInstanceWithoutConstructor();
    $own = fn (mixed $value): mixed => $value instanceof Closure ? $value($object) : $value;
    $values = $own($properties) + (func_num_args() > 2 ? ['bsonData' => $own($data)] : []);
    // By reference, so that a property that is a reference stays one.
    foreach ($values as $name => &$value) {
        for ($owner = $class; $owner && !property_exists($owner, (string) $name);) {
            $owner = get_parent_class($owner);
        }
        $owner ? (new ReflectionProperty($owner, $name))->setValue($object, $value) : $object->{$name} = &$value;
    }
    return $object;
}
