<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ArrayIterator;
use ArrayObject;
use DateInterval;
use DateTimeInterface;
use DateTimeZone;
use MongoDB\BSON;
use SplDoublyLinkedList;
use SplFixedArray;
use SplObjectStorage;
use UnitEnum;

/** Puts all that an object holds into the notation, private properties too. It runs none of the user's code. */
final class State
{
    private const MAX_DEPTH = 200;
    private const DATE_FORMAT = 'Y-m-d H:i:s.vP';

    /** @var list<object> */
    private array $ancestors = [];

    private function __construct(private readonly Settings $settings)
    {
    }

    public static function of(mixed $value, Settings $settings): mixed
    {
        return (new self($settings))->describe($value, 0);
    }

    private function describe(mixed $value, int $depth): mixed
    {
        $isBsonType = $value instanceof BSON\Type && !$value instanceof BSON\Serializable
            && str_starts_with($value::class, 'MongoDB\\BSON\\');

        return match (true) {
            $depth > self::MAX_DEPTH => ['$ancestor' => 0],
            is_array($value) => ['$array' => $this->entries($value, $depth)],
            is_object($value) && !$value instanceof UnitEnum && !$isBsonType => $this->object($value, $depth),
            is_object($value) || is_scalar($value) || $value === null => Describer::describe($value),
            default => ['$resource' => true],
        };
    }

    /** @return array<string, mixed> */
    private function object(object $object, int $depth): array
    {
        $at = array_search($object, $this->ancestors, true);
        if ($at !== false) {
            return ['$ancestor' => count($this->ancestors) - 1 - $at];
        }
        $properties = [];
        foreach (get_mangled_object_vars($object) as $mangled => $value) {
            $name = substr(strrchr("\0$mangled", "\0"), 1);
            // A parent's private property may have the name of another.
            $properties[array_key_exists($name, $properties) ? "$name (2)" : $name] = $value;
        }
        $this->ancestors[] = $object;
        $kept = array_diff_key($properties, $this->settings->inherited($object::class, 'ignore'));
        $json = ['$object' => strtok($object::class, "\0"), 'props' => $this->entries($kept, $depth)];
        $content = self::contentOf($object);
        $json += $content === null ? [] : ['data' => $this->describe($content, $depth + 1)];
        array_pop($this->ancestors);

        return $object instanceof DateTimeInterface && $content !== null ? self::date($object, $json) : $json;
    }

    /**
     * A date is its instant, whatever its class, unless that class has hooks of its own.
     *
     * @param array<string, mixed> $json
     * @return array<string, mixed>
     */
    private static function date(DateTimeInterface $date, array $json): array
    {
        if ($date instanceof BSON\Serializable && $date instanceof BSON\Unserializable) {
            return $json;
        }
        $ownText = date_format($date, self::DATE_FORMAT);
        $inOtherZone = $ownText === $json['data'] ? [] : [['inItsZone', $ownText]];

        return ['$object' => 'DateTimeImmutable', 'props' => $inOtherZone, 'data' => $json['data']];
    }

    /** What one of PHP's own classes keeps outside its properties. Null too if its constructor has not run. */
    private static function contentOf(object $object): mixed
    {
        $call = static fn (string $class, string $method): mixed
            => (new \ReflectionMethod($class, $method))->invoke($object);
        try {
            return match (true) {
                $object instanceof DateTimeInterface => \DateTimeImmutable::createFromInterface($object)
                    ->setTimezone(new DateTimeZone(date_default_timezone_get()))
                    ->format(self::DATE_FORMAT),
                $object instanceof DateTimeZone => timezone_name_get($object),
                $object instanceof DateInterval => date_interval_format($object, '%rP%yY%mM%dDT%hH%iM%sS'),
                $object instanceof ArrayObject => $call(ArrayObject::class, 'getArrayCopy'),
                $object instanceof ArrayIterator => $call(ArrayIterator::class, 'getArrayCopy'),
                $object instanceof SplFixedArray => $call(SplFixedArray::class, 'toArray'),
                $object instanceof SplDoublyLinkedList => $call(SplDoublyLinkedList::class, 'toArray'),
                $object instanceof SplObjectStorage => $call(SplObjectStorage::class, '__serialize')[0],
                default => null,
            };
        } catch (\Error) {
            return null;
        }
    }

    /**
     * @param array<mixed> $array
     * @return list<array{mixed, mixed}>
     */
    private function entries(array $array, int $depth): array
    {
        $pairs = [];
        foreach ($array as $key => $value) {
            $pairs[] = [Describer::describe((string) $key), $this->describe($value, $depth + 1)];
        }

        return $pairs;
    }
}
