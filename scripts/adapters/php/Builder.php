<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use ReflectionClass;
use ReflectionEnum;
use ReflectionProperty;
use RuntimeException;
use stdClass;

/** Builds the PHP value that a piece of notation describes. */
final class Builder
{
    private const SPECIAL_FLOATS = ['NaN' => NAN, 'Infinity' => INF, '-Infinity' => -INF];

    /** @var list<object> */
    private array $ancestors = [];

    /** @var array<string, object> */
    private array $shared = [];

    /** @var list<object> */
    private array $objects = [];

    /** @var array<string, mixed> The variables behind references, by their notation. */
    private array $variables = [];

    /** @var list<string> The references around this place. */
    private array $references = [];

    /** @param string|null $history How each array is to have come about. */
    public function __construct(private readonly ?string $history = null)
    {
    }

    public function build(mixed $json): mixed
    {
        if (!is_array($json)) {
            return $json;
        }
        if (array_is_list($json)) {
            $list = [];
            foreach ($json as $index => $element) {
                is_array($element) ? $this->put($list, $index, $element) : $list[] = $element;
            }

            return History::give($list, $this->history);
        }
        $body = reset($json);

        return match (key($json)) {
            '$array' => History::give($this->entries($body), $this->history),
            '$object' => isset($json['shared'])
                ? ($this->shared[serialize($json)] ??= $this->object($json))
                : $this->object($json),
            '$int' => (int) $body,
            '$numberDouble' => self::SPECIAL_FLOATS[$body] ?? (float) $body,
            '$bytes' => hex2bin($body),
            '$enum' => $this->withData((new ReflectionEnum($body))->getCase($json['case'])->getValue(), $json),
            '$reference', '$ancestorReference' => $this->variables[$this->variable($json)],
            '$ancestor' => $this->ancestors[count($this->ancestors) - 1 - $body],
            '$resource' => STDERR,
            '$document' => BSON\Document::fromBSON(hex2bin($body)),
            '$packedArray' => self::packedArray(hex2bin($body)),
            '$numberLong' => self::int64($body),
            '$oid' => new BSON\ObjectId($body),
            '$binary' => new BSON\Binary(base64_decode($body['base64']), hexdec($body['subType'])),
            '$date' => new BSON\UTCDateTime((int) $body['$numberLong']),
            '$numberDecimal' => new BSON\Decimal128($body),
            '$regularExpression' => new BSON\Regex($body['pattern'], $body['options']),
            '$timestamp' => new BSON\Timestamp($body['i'], $body['t']),
            '$code' => new BSON\Javascript($body, $this->build($json['$scope'] ?? null)),
            '$minKey' => new BSON\MinKey(),
            '$maxKey' => new BSON\MaxKey(),
            '$symbol' => self::restore(BSON\Symbol::class, ['symbol' => $body]),
            '$undefined' => self::restore(BSON\Undefined::class, []),
            '$dbPointer' => self::restore(
                BSON\DBPointer::class,
                ['ref' => $body['$ref'], 'id' => $body['$id']['$oid']],
            ),
        };
    }

    /**
     * All of the input that a call could change: arrays go by value, so objects and references.
     *
     * @return list<mixed>
     */
    public function snapshot(): array
    {
        $copy = static fn (mixed $value): mixed => $value;

        return [...array_map('get_mangled_object_vars', $this->objects), array_map($copy, $this->variables)];
    }

    /** Sets the property "a" of each stdClass that was built to 2. */
    public function changeObjects(): void
    {
        foreach ($this->objects as $object) {
            if ($object instanceof stdClass) {
                $object->a = 2;
            }
        }
    }

    /** Like ===, but NAN is NAN. */
    public static function areAlike(mixed $a, mixed $b): bool
    {
        if ($a === $b || (is_float($a) && is_float($b) && is_nan($a) && is_nan($b))) {
            return true;
        }

        return is_array($a) && is_array($b) && array_keys($a) === array_keys($b)
            && !in_array(false, array_map(self::areAlike(...), $a, $b), true);
    }

    public static function packedArray(string $bson): object
    {
        if (method_exists(BSON\PackedArray::class, '__unserialize')) {
            return self::restore(BSON\PackedArray::class, ['data' => base64_encode($bson)]);
        }

        // The only other way in for given bytes: as the one field of a Document.
        return BSON\Document::fromBSON(pack('V', strlen($bson) + 8) . "\x04a\0$bson\0")->get('a');
    }

    /**
     * @param list<array{mixed, mixed}> $pairs
     * @return array<mixed>
     */
    private function entries(array $pairs): array
    {
        $array = [];
        foreach ($pairs as [$key, $value]) {
            $this->put($array, $this->build($key), $value);
        }

        return $array;
    }

    /** @param array<mixed> $array */
    private function put(array &$array, int|string $key, mixed $json): void
    {
        if (self::isReference($json)) {
            $array[$key] = &$this->variables[$this->variable($json)];
        } else {
            $array[$key] = $this->build($json);
        }
    }

    private static function isReference(mixed $json): bool
    {
        return is_array($json) && (array_key_exists('$reference', $json) || isset($json['$ancestorReference']));
    }

    /** @param array<string, mixed> $json */
    private function variable(array $json): string
    {
        if (isset($json['$ancestorReference'])) {
            return $this->references[count($this->references) - 1 - $json['$ancestorReference']];
        }
        $name = serialize($json);
        if (!array_key_exists($name, $this->variables)) {
            $this->variables[$name] = null;
            $this->references[] = $name;
            $value = $this->build($json['$reference']);
            $this->variables[array_pop($this->references)] = $value;
        }

        return $name;
    }

    /** @param array<string, mixed> $json */
    private function object(array $json): object
    {
        $class = $json['$object'];
        $props = $json['props'] ?? [];
        foreach ($props as [$name]) {
            // Only a cast can make such a property.
            if (is_string($name) && str_starts_with($name, "\0")) {
                $this->ancestors[] = new stdClass();
                $this->objects[] = $instance = (object) $this->entries($props);
                array_pop($this->ancestors);

                return $instance;
            }
        }
        $instance = $class === 'stdClass' ? new stdClass() : Classes::blank($class);
        $this->ancestors[] = $this->objects[] = $instance;
        foreach ($props as [$name, $value]) {
            if ($class === 'stdClass' && self::isReference($value)) {
                $instance->{$this->build($name)} = &$this->variables[$this->variable($value)];
            } else {
                self::setProperty($instance, $this->build($name), $this->build($value));
            }
        }
        $this->withData($instance, $json);

        return array_pop($this->ancestors);
    }

    /** @param array<string, mixed> $json */
    private function withData(object $instance, array $json): object
    {
        if (array_key_exists('data', $json)) {
            Hooks::set($instance, $this->build($json['data']));
        }

        return $instance;
    }

    private static function setProperty(object $instance, string $name, mixed $value): void
    {
        // A private property is known only to the class that declares it.
        for ($class = $instance::class; $class !== false && $class !== 'stdClass'; $class = get_parent_class($class)) {
            if (property_exists($class, $name)) {
                (new ReflectionProperty($class, $name))->setValue($instance, $value);

                return;
            }
        }
        $instance->{$name} = $value;
    }

    private static function int64(string $integer): object
    {
        return (new ReflectionClass(BSON\Int64::class))->isInstantiable()
            ? new BSON\Int64((int) $integer)
            : self::restore(BSON\Int64::class, ['integer' => $integer]);
    }

    /**
     * For the classes that have no public constructor.
     *
     * @param array<string, string> $fields
     */
    private static function restore(string $class, array $fields): object
    {
        $instance = unserialize(sprintf('O:%d:"%s"%s', strlen($class), $class, substr(serialize($fields), 1)));
        // Without its own __unserialize(), a class may keep these fields under other names.
        if (!$instance instanceof $class || ($fields !== [] && !method_exists($class, '__unserialize'))) {
            throw new RuntimeException("$class cannot be unserialized");
        }

        return $instance;
    }
}
