<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ArrayIterator;
use ArrayObject;
use DateInterval;
use DateTimeImmutable;
use DateTimeInterface;
use DateTimeZone;
use IteratorAggregate;
use MongoDB\BSON;
use ReflectionMethod;
use SplDoublyLinkedList;
use SplFixedArray;
use SplHeap;
use SplObjectStorage;
use SplPriorityQueue;
use Stringable;
use Throwable;
use Traversable;

/** What an object holds, where its properties don't say that. Each method gives null if it does not apply. */
final class Content
{
    public const DATE_FORMAT = 'Y-m-d H:i:s.vP';

    /** An iterator need not end. */
    private const MAX_ELEMENTS = 10_000;

    /** What one of PHP's own classes keeps outside its properties. Null too if its constructor has not run. */
    public static function ofBuiltIn(object $object): mixed
    {
        $call = static fn (string $class, string $method): mixed
            => (new ReflectionMethod($class, $method))->invoke($object);
        try {
            return match (true) {
                $object instanceof DateTimeInterface => DateTimeImmutable::createFromInterface($object)
                    ->setTimezone(new DateTimeZone(date_default_timezone_get()))
                    ->format(self::DATE_FORMAT),
                $object instanceof DateTimeZone => timezone_name_get($object),
                $object instanceof DateInterval => date_interval_format($object, '%rP%yY%mM%dDT%hH%iM%sS'),
                $object instanceof ArrayObject => $call(ArrayObject::class, 'getArrayCopy'),
                $object instanceof ArrayIterator => $call(ArrayIterator::class, 'getArrayCopy'),
                $object instanceof SplFixedArray => $call(SplFixedArray::class, 'toArray'),
                $object instanceof SplDoublyLinkedList => $call(SplDoublyLinkedList::class, '__serialize')[1],
                $object instanceof SplHeap, $object instanceof SplPriorityQueue => [...clone $object],
                $object instanceof SplObjectStorage => $call(SplObjectStorage::class, '__serialize')[0],
                default => null,
            };
        } catch (\Error) {
            return null;
        }
    }

    /** @return array<mixed>|null */
    public static function ofCollection(object $object): ?array
    {
        if (!$object instanceof Traversable || !self::mayBeAsked($object)) {
            return null;
        }
        // A generator would be used up.
        $advance = new ReflectionMethod($object, $object instanceof IteratorAggregate ? 'getIterator' : 'next');
        if ($advance->isInternal()) {
            return null;
        }
        [$elements, $count] = [[], 0];
        try {
            foreach ($object as $key => $element) {
                $elements[$key] = $element;
                if (++$count > self::MAX_ELEMENTS) {
                    return null;
                }
            }
        } catch (Throwable) {
            return null;
        }

        return $elements;
    }

    /** A library's value, such as a UUID, has caches and subclasses that are none of the application's business. */
    public static function ofLibraryValue(object $object): ?string
    {
        $isValue = $object instanceof Stringable && !$object instanceof Traversable && Libraries::have($object::class);
        try {
            return $isValue && self::mayBeAsked($object) ? (string) $object : null;
        } catch (Throwable) {
            return null;
        }
    }

    /** A class with hooks answers for each of its properties. */
    private static function mayBeAsked(object $object): bool
    {
        return Sandbox::isEntered() && !$object instanceof BSON\Unserializable;
    }
}
