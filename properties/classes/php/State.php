<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use DateTimeInterface;
use MongoDB\BSON;
use UnitEnum;

/** Puts all that an object holds into the notation, private properties too. */
final class State
{
    private const MAX_DEPTH = 200;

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
        $content = Content::ofBuiltIn($object);
        $text = $content === null ? Content::ofLibraryValue($object) : null;
        if ($text !== null) {
            return ['$object' => 'Stringable', 'props' => [], 'data' => Describer::describe($text)];
        }
        $elements = $content === null ? Content::ofCollection($object) : null;
        $properties = [];
        foreach (get_mangled_object_vars($object) as $mangled => $value) {
            if ($elements !== null && $value === $elements) {
                continue;
            }
            $name = substr(strrchr("\0$mangled", "\0"), 1);
            // A parent's private property may have the name of another.
            $properties[array_key_exists($name, $properties) ? "$name (2)" : $name] = $value;
        }
        $this->ancestors[] = $object;
        $kept = array_diff_key($properties, $this->settings->inherited($object::class, 'ignore'));
        $json = ['$object' => strtok($object::class, "\0"), 'props' => $this->entries($kept, $depth)];
        $content ??= $elements;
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
        $ownText = date_format($date, Content::DATE_FORMAT);
        $inOtherZone = $ownText === $json['data'] ? [] : [['inItsZone', $ownText]];

        return ['$object' => 'DateTimeImmutable', 'props' => $inOtherZone, 'data' => $json['data']];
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
