<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use InvalidArgumentException;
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

    /** @param array<string, mixed> $declaration */
    public static function declare(array $declaration): void
    {
        $parts = explode('\\', self::className($declaration['name']));
        $name = array_pop($parts);
        $namespace = implode('\\', $parts);
        $kind = $declaration['kind'] ?? 'class';
        $keyword = self::KEYWORDS[$kind] ?? throw new InvalidArgumentException('Unknown kind of class');
        $parents = isset($declaration['extends']) ? ['\\' . self::className($declaration['extends'])] : [];
        $interfaces = array_map(
            static fn (string $interface): string => '\MongoDB\BSON\\' . self::identifier($interface),
            $declaration['implements'] ?? [],
        );
        $clause = static fn (string $word, array $names): string => $names ? " $word " . implode(', ', $names) : '';

        eval("namespace $namespace { " . match ($kind) {
            'enum' => "enum $name" . self::enumBody($declaration['cases'] ?? []),
            'trait' => "trait $name {}",
            'interface' => "interface $name" . $clause('extends', [...$parents, ...$interfaces]) . ' {}',
            default => "#[\\AllowDynamicProperties] $keyword $name"
                . $clause('extends', $parents) . $clause('implements', $interfaces)
                . self::classBody($declaration, [...$parents, ...$interfaces]),
        } . ' }');
    }

    /**
     * @param array<string, mixed> $declaration
     * @param list<string> $supertypes
     */
    private static function classBody(array $declaration, array $supertypes): string
    {
        $members = ['public function __construct() { throw new \LogicException("The constructor ran"); }'];
        foreach ($declaration['properties'] ?? [] as [$property, $visibility]) {
            // A typed property stays unset until it is given a value.
            $members[] = self::identifier($visibility) . ' mixed $' . self::identifier($property) . ';';
        }
        $is = static fn (string $interface): bool => (bool) array_filter(
            $supertypes,
            static fn (string $supertype): bool => is_a($supertype, "MongoDB\\BSON\\$interface", true),
        );
        $addsHooks = isset($declaration['implements']) || isset($declaration['throws']);
        $throw = ($declaration['throws'] ?? false) ? 'throw new \DomainException("The hook threw");' : null;
        $hooks = '\\' . Hooks::class;
        if ($addsHooks && $is('Serializable')) {
            $signature = self::serializeSignature($is('Persistable') ? 'Persistable' : 'Serializable');
            $members[] = "$signature { " . ($throw ?? "return $hooks::get(\$this);") . ' }';
        }
        if ($addsHooks && $is('Unserializable')) {
            $body = $throw ?? "$hooks::set(\$this, \$data);";
            $members[] = "public function bsonUnserialize(array \$data): void { $body }";
        }

        return ' { ' . implode(' ', $members) . ' }';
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

    /** @param list<array{string, mixed}> $cases */
    private static function enumBody(array $cases): string
    {
        $type = '';
        $body = '';
        foreach ($cases as [$case, $backing]) {
            $backing = is_array($backing) ? (int) $backing['$int'] : $backing;
            $type = $backing === null ? '' : (is_int($backing) ? ': int' : ': string');
            $value = $backing === null ? '' : ' = ' . var_export($backing, true);
            $body .= 'case ' . self::identifier($case) . "$value; ";
        }

        return "$type { $body}";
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
