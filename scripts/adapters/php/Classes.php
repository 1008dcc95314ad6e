<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use InvalidArgumentException;
use ReflectionClass;
use ReflectionMethod;

/** Declares the classes that "start" describes. Every name is checked before it reaches eval(). */
final class Classes
{
    private const IDENTIFIER = '[A-Za-z_\x80-\xff][A-Za-z0-9_\x80-\xff]*';
    private const KEYWORDS = [
        'class' => 'class',
        'abstract' => 'abstract class',
        'interface' => 'interface',
        'trait' => 'trait',
        'enum' => 'enum',
    ];
    private const DECOY = "['decoy' => 1]";
    private const DECOYS = [
        'JsonSerializable' => 'function jsonSerialize(): mixed { return ' . self::DECOY . '; }',
        'IteratorAggregate' => 'function getIterator(): \Iterator { yield from ' . self::DECOY . '; }',
        'Countable' => 'function count(): int { return 0; }',
        'Stringable' => 'function __toString(): string { return "decoy"; }',
        'ArrayAccess' => 'function offsetExists($key): bool { return true; } function offsetUnset($key): void {}'
            . ' function offsetGet($key): mixed { return "decoy"; } function offsetSet($key, $value): void {}',
        '__get' => 'function __get($name) { return "decoy"; } function __isset($name) { return true; }',
        '__call' => 'function __call($name, $arguments) { return ' . self::DECOY . '; }',
        '__sleep' => 'function __sleep() { return []; }',
    ];
    private const CONSTRUCTORS = [
        'usual' => 'public function __construct(%s)',
        'private' => 'private function __construct(%s)',
        'arguments' => 'public function __construct(int $required, %s)',
    ];

    /** @var array<string, string> The classes of PHP's own that some names stand for. */
    private static array $builtIn = [];

    /** @param array<string, mixed> $declaration */
    public static function add(array $declaration): void
    {
        $name = self::className($declaration['name']);
        if (class_exists($name, false) || interface_exists($name, false) || trait_exists($name, false)) {
            throw new InvalidArgumentException("PHP already has a class $name; give yours another name");
        }
        if (isset($declaration['is'])) {
            self::$builtIn[$name] = self::className($declaration['is']);
        } elseif ($declaration['autoload'] ?? false) {
            spl_autoload_register(static function (string $wanted) use ($name, $declaration): void {
                strcasecmp($wanted, $name) === 0 && self::declare($declaration);
            });
        } else {
            self::declare($declaration);
        }
    }

    /** An instance whose constructor has not run. One of a built-in class has content that is no property. */
    public static function blank(string $name): object
    {
        $class = self::$builtIn[$name] ?? $name;
        if ($class === 'Closure' || $class === 'Generator') {
            return $class === 'Closure' ? static fn (): int => 1 : (static fn (): iterable => yield 1)();
        }
        $instance = (new ReflectionClass($class))->newInstanceWithoutConstructor();
        $arguments = ['ArrayObject' => [[1]], 'ArrayIterator' => [[1]], 'DateTime' => [], 'DateTimeImmutable' => []];
        foreach ($arguments as $parent => $list) {
            if ($instance instanceof $parent) {
                (new ReflectionMethod($parent, '__construct'))->invokeArgs($instance, $list);
            }
        }

        return $instance;
    }

    /** @param array<string, mixed> $declaration */
    private static function declare(array $declaration): void
    {
        $parts = explode('\\', $declaration['name']);
        $name = array_pop($parts);
        $namespace = implode('\\', $parts);
        $kind = $declaration['kind'] ?? 'class';
        $keyword = self::KEYWORDS[$kind] ?? throw new InvalidArgumentException('Unknown kind of class');
        $parent = $declaration['extends'] ?? null;
        $parents = $parent === null ? [] : ['\\' . self::className(self::$builtIn[$parent] ?? $parent)];
        $decoys = array_map(self::identifier(...), $declaration['decoys'] ?? []);
        $implemented = array_map(self::identifier(...), $declaration['implements'] ?? []);
        $interfaces = [
            ...preg_filter('/^/', '\\\\MongoDB\\\\BSON\\\\', $implemented),
            ...preg_filter('/^(?=[A-Z])/', '\\\\', $decoys),
        ];
        self::checkNothingIsDropped($declaration, $kind);
        $clause = static fn (string $word, array $names): string => $names ? " $word " . implode(', ', $names) : '';
        $method = static fn (string $decoy): string
            => self::DECOYS[$decoy] ?? "function $decoy(): array { return " . self::DECOY . '; }';
        $hooks = self::hooks($declaration, [...$parents, ...$interfaces]);
        $members = implode(' ', [...$hooks, ...array_map($method, $decoys)]);
        [$backing, $cases] = self::enumCases($declaration['cases'] ?? []);

        eval("namespace $namespace { " . match ($kind) {
            'enum' => "enum $name$backing" . $clause('implements', $interfaces) . " { $cases $members }",
            'trait' => "trait $name { " . self::properties($declaration) . ' }',
            'interface' => "interface $name" . $clause('extends', [...$parents, ...$interfaces]) . ' {}',
            default => "#[\\AllowDynamicProperties] $keyword $name"
                . $clause('extends', $parents) . $clause('implements', $interfaces)
                . ' { ' . self::properties($declaration) . " $members }",
        } . ' }');
    }

    /** @param array<string, mixed> $declaration */
    private static function checkNothingIsDropped(array $declaration, string $kind): void
    {
        $impossible = match ($kind) {
            'enum' => ['extends', 'properties', 'construct'],
            'trait' => ['extends', 'implements', 'throws', 'cases', 'decoys'],
            'interface' => ['properties', 'throws', 'cases', 'construct'],
            default => ['cases'],
        };
        foreach (array_intersect($impossible, array_keys(array_filter($declaration))) as $field) {
            throw new InvalidArgumentException("In PHP, the $kind {$declaration['name']} cannot have \"$field\"");
        }
    }

    /** @param array<string, mixed> $declaration */
    private static function properties(array $declaration): string
    {
        $members = [];
        $promoted = [];
        foreach ($declaration['properties'] ?? [] as $property) {
            [$name, $visibility] = array_map(self::identifier(...), array_slice($property, 0, 2));
            $modifier = $property[2] ?? '';
            // A typed property stays unset until it is given a value.
            match ($modifier) {
                '', 'readonly', 'private(set)' => $members[] = "$visibility $modifier mixed \$$name;",
                'static' => $members[] = "$visibility static mixed \$$name = 'decoy';",
                'hooked' => $members[] = "$visibility mixed \$$name { get => [\$this->$name]; }",
                'virtual' => $members[] = "$visibility mixed \$$name { get => 'decoy'; }",
                'promoted' => $promoted[] = "$visibility mixed \$$name = 'decoy'",
            };
        }
        $constructor = sprintf(self::CONSTRUCTORS[$declaration['construct'] ?? 'usual'], implode(', ', $promoted));

        return "$constructor { throw new \\LogicException('The constructor ran'); } " . implode(' ', $members);
    }

    /**
     * @param array<string, mixed> $declaration
     * @param list<string> $supertypes
     * @return list<string>
     */
    private static function hooks(array $declaration, array $supertypes): array
    {
        $is = static fn (string $interface): bool => (bool) array_filter(
            $supertypes,
            static fn (string $supertype): bool => is_a($supertype, "MongoDB\\BSON\\$interface", true),
        );
        if (!isset($declaration['implements']) && !isset($declaration['throws'])) {
            return [];
        }
        $hooks = '\\' . Hooks::class;
        $exception = self::className($declaration['exception'] ?? 'DomainException');
        $throw = ($declaration['throws'] ?? false) ? "throw new \\$exception('The hook threw');" : '';
        $start = "$hooks::\$ran[] = static::class; $throw";
        $members = [];
        if ($is('Serializable')) {
            $signature = self::serializeSignature($is('Persistable') ? 'Persistable' : 'Serializable');
            $another = '\\' . self::class . '::blank(static::class)';
            $result = ($declaration['endless'] ?? false) ? "['a' => $another]" : "$hooks::get(\$this)";
            $members[] = "$signature { $start return $result; }";
        }
        if ($is('Unserializable')) {
            $members[] = "public function bsonUnserialize(array \$data): void { $start $hooks::set(\$this, \$data); }";
        }

        return $members;
    }

    /** As wide as the interface allows, so that it is the implementation that judges the result. */
    private static function serializeSignature(string $interface): string
    {
        $type = (new ReflectionMethod("MongoDB\\BSON\\$interface", 'bsonSerialize'))->getReturnType();
        if ($type === null) {
            return '#[\ReturnTypeWillChange] public function bsonSerialize()';
        }

        return 'public function bsonSerialize(): ' . preg_replace('/(?<=^|\||\?)(?=stdClass|[A-Z])/', '\\\\', "$type");
    }

    /**
     * @param list<array{string, mixed}> $cases
     * @return array{string, string}
     */
    private static function enumCases(array $cases): array
    {
        $type = '';
        $body = '';
        foreach ($cases as [$case, $backing]) {
            $backing = is_array($backing) ? (int) $backing['$int'] : $backing;
            $type = $backing === null ? '' : (is_int($backing) ? ': int' : ': string');
            $value = $backing === null ? '' : ' = ' . var_export($backing, true);
            $body .= 'case ' . self::identifier($case) . "$value; ";
        }

        return [$type, $body];
    }

    private static function className(string $name): string
    {
        return implode('\\', array_map(self::identifier(...), explode('\\', $name)));
    }

    private static function identifier(string $name): string
    {
        if (preg_match('/\A' . self::IDENTIFIER . '\z/', $name) !== 1) {
            throw new InvalidArgumentException(json_encode($name) . ' is not a PHP identifier');
        }

        return $name;
    }
}
