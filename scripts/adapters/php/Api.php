<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use MongoDB\BSON\Document;
use MongoDB\BSON\PackedArray;
use MongoDB\BSON\Persistable;
use ReflectionClass;
use ReflectionFunction;
use RuntimeException;

/** The entry points that the implementation has: Document, or else the functions. */
final class Api
{
    private const FROM_PHP = 'MongoDB\BSON\fromPHP';
    private const TO_PHP = 'MongoDB\BSON\toPHP';

    private function __construct(private readonly bool $usesDocument, private readonly ?string $bootstrap)
    {
    }

    public static function detect(?string $bootstrap): self
    {
        // With a bootstrap file, only what is written in PHP counts: the extension must not stand in for it.
        $counts = static fn (ReflectionClass|ReflectionFunction $entry): bool
            => $bootstrap === null || $entry->isUserDefined();
        if (class_exists(Document::class) && $counts(new ReflectionClass(Document::class))) {
            return new self(true, $bootstrap);
        }
        if (function_exists(self::FROM_PHP) && $counts(new ReflectionFunction(self::FROM_PHP))) {
            return new self(false, $bootstrap);
        }
        if ($bootstrap === null) {
            throw new RuntimeException(
                'This PHP has no mongodb extension. Install it: apt-get install php-mongodb, or pecl install mongodb.',
            );
        }

        throw new RuntimeException(
            "$bootstrap defines neither MongoDB\\BSON\\Document nor MongoDB\\BSON\\fromPHP()."
            . (extension_loaded('mongodb') ? ' The mongodb extension may hide them: use a PHP without it.' : ''),
        );
    }

    /** @return array<string, mixed> */
    public function identity(): array
    {
        $features = ['encode', 'decode', 'byte-strings', 'cycles', 'resources', 'shared-objects'];
        $optional = [
            'classes' => interface_exists(Persistable::class),
            'enums' => true,
            'raw-bson' => $this->usesDocument && class_exists(PackedArray::class),
            'deprecated-types' => class_exists('MongoDB\BSON\Symbol') && class_exists('MongoDB\BSON\DBPointer'),
        ];

        return [
            'name' => $this->bootstrap === null ? 'ext-mongodb' : basename($this->bootstrap),
            'version' => $this->bootstrap === null ? phpversion('mongodb') : 'on PHP ' . PHP_VERSION,
            'features' => [...$features, ...array_keys(array_filter($optional))],
            'int64' => $this->usesDocument ? 'object' : 'int',
        ];
    }

    public function encode(array|object $value): string
    {
        return $this->usesDocument ? (string) Document::fromPHP($value) : (self::FROM_PHP)($value);
    }

    /** @param array<mixed> $typeMap */
    public function decode(string $bson, array $typeMap): array|object
    {
        $usesDocument = $this->usesDocument;
        $function = self::TO_PHP;
        $call = static fn (): array|object
            => $usesDocument ? Document::fromBSON($bson)->toPHP($typeMap) : $function($bson, $typeMap);

        // Outside any class, or "self" as a class name would mean this one.
        return Closure::bind($call, null, null)();
    }
}
