<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use MongoDB\Driver;
use ReflectionClass;
use ReflectionFunction;
use RuntimeException;
use Throwable;

/** What the implementation offers: its entry points and its features. */
final class Offer
{
    private const CONVERSIONS = [
        'function' => ['encode' => ['MongoDB\BSON\fromPHP'], 'decode' => ['MongoDB\BSON\toPHP']],
        'document' => [
            'encode' => [BSON\Document::class, 'fromPHP', '__toString'],
            'decode' => [BSON\Document::class, 'fromBSON', 'toPHP'],
        ],
    ];
    private const NEEDED_CLASSES = [
        'element' => [BSON\Document::class, BSON\PackedArray::class],
        'cursor' => [Driver\Manager::class, Driver\Query::class],
        'insert' => [Driver\Manager::class, Driver\BulkWrite::class],
        'update' => [Driver\Manager::class, Driver\BulkWrite::class],
        'delete' => [Driver\Manager::class, Driver\BulkWrite::class],
        'query' => [Driver\Manager::class, Driver\Query::class],
        'command' => [Driver\Manager::class, Driver\Command::class],
        'option' => [Driver\Manager::class, Driver\Query::class, Driver\BulkWrite::class],
        'bulk-command' => [Driver\Manager::class, Driver\BulkWriteCommand::class],
        'reply' => [
            ...[Driver\Manager::class, Driver\BulkWrite::class, Driver\Command::class],
            ...[Driver\WriteResult::class, Driver\WriteError::class, Driver\Exception\CommandException::class],
        ],
    ];
    private const ON_THE_WIRE = [
        ...['cursor', 'insert', 'update', 'delete', 'query', 'command', 'option', 'bulk-command', 'reply'],
    ];

    /** @var array<string, string> Why each entry point that can't be checked can't. */
    private array $notChecked = [];

    /** @var array<string, string> The entry points that it has in one direction only. */
    private array $onlyAt = [];

    /** @var list<string> */
    private array $directions = [];

    public function __construct(private readonly ?string $bootstrap)
    {
        foreach (self::CONVERSIONS as $entryPoint => $needed) {
            $reasons = array_filter(array_map(fn (array $names): ?string => $this->whyUnusable(...$names), $needed));
            $directions = array_keys(array_diff_key($needed, $reasons));
            $this->directions = [...$this->directions, ...$directions];
            match (count($directions)) {
                0 => $this->notChecked[$entryPoint] = reset($reasons),
                1 => $this->onlyAt[$entryPoint] = $directions[0],
                2 => null,
            };
        }
        foreach (self::NEEDED_CLASSES as $entryPoint => $names) {
            foreach (array_filter(array_map($this->whyUnusable(...), $names)) as $reason) {
                $this->notChecked[$entryPoint] ??= $reason;
            }
        }
        if ($this->has('element') && $reason = $this->whyUnusable(BSON\Document::class, 'fromBSON', 'get')) {
            $this->notChecked['element'] = $reason;
        }
        if ($this->has('delete') && !method_exists(Driver\BulkWrite::class, 'delete')) {
            $this->notChecked['delete'] = 'there is no BulkWrite::delete()';
        }
        if (array_filter(['function', 'document', 'element', 'query', 'insert'], $this->has(...)) !== []) {
            return;
        }

        throw new RuntimeException($bootstrap === null
            ? 'This PHP has no mongodb extension. Install it: apt-get install php-mongodb, or pecl install mongodb.'
            : self::adviceOn($bootstrap));
    }

    /** For a bootstrap file that defines no implementation. */
    private static function adviceOn(string $bootstrap): string
    {
        $command = 'php-bson-conformance classes';
        foreach (get_declared_classes() as $name) {
            $class = new ReflectionClass($name);
            if ($class->isUserDefined() && is_subclass_of($name, BSON\Unserializable::class)) {
                return "It defines $name, and no implementation of BSON. To check classes of your own, run: $command "
                    . $class->getFileName();
            }
        }

        return basename($bootstrap) . ' defines none of MongoDB\BSON\fromPHP(), toPHP(), Document,'
            . ' and Driver\Manager with Query or BulkWrite.'
            . ' Give your functions and classes those names, as docs/bootstrap.md shows.'
            . (extension_loaded('mongodb') ? ' The mongodb extension may hide them: use a PHP without it.' : '')
            . " To check Persistable classes, run: $command FOLDER";
    }

    public function has(string $entryPoint): bool
    {
        return !isset($this->notChecked[$entryPoint]);
    }

    /**
     * @param string|null $offline Why the server is not to be tried.
     * @return array<string, mixed>
     */
    public function identity(Calls $calls, ?string $offline): array
    {
        $int64At = ['function' => 'int', 'document' => 'object', 'element' => 'object'];
        $int64At += ['cursor' => 'int', 'reply' => 'int'];
        try {
            if ($offline === null && $this->has('cursor')) {
                $int64At['cursor'] = $calls->int64OfCursor();
            }
        } catch (Throwable $problem) {
            $offline = 'it cannot read from the server: ' . $problem->getMessage();
        }
        if ($offline !== null) {
            $this->notChecked += array_fill_keys(self::ON_THE_WIRE, $offline);
        }
        $entryPoints = array_filter(array_keys(self::CONVERSIONS + self::NEEDED_CLASSES), $this->has(...));
        $encodes = in_array('encode', $this->directions) || $this->has('insert') || $this->has('query');
        $hasClasses = interface_exists(BSON\Persistable::class);
        $optional = array_keys(array_filter([
            'encode' => $encodes,
            'decode' => in_array('decode', $this->directions) || $this->has('element') || $this->has('cursor'),
            'classes' => $hasClasses,
            'php-classes' => $hasClasses,
            'property-hooks' => $hasClasses && PHP_VERSION_ID >= 80400,
            'endless-hooks' => $hasClasses,
            'raw-bson' => $this->whyUnusable(BSON\Document::class, 'fromBSON') === null
                && class_exists(BSON\PackedArray::class),
            'deprecated-types' => class_exists(BSON\Symbol::class) && class_exists(BSON\DBPointer::class),
            'packed-array-from-php' => $this->has('document') && method_exists(BSON\PackedArray::class, 'fromPHP'),
            'element-access' => $this->has('element'),
            'element-write' => $this->has('element'),
            'element-isset' => $this->has('element'),
            'element-scope' => $this->has('element') && class_exists(BSON\Javascript::class),
            'iterator-methods' => $this->has('element'),
            'indirect-write' => $this->has('element'),
            'cursor-state' => $this->has('cursor'),
            'cursor-sameness' => $this->has('cursor'),
            'write-options' => $this->has('option'),
            'update-sort' => $this->has('option') && $this->hasUpdateSort(),
            'error-replies' => $this->has('reply') && method_exists(Driver\WriteResult::class, 'getErrorReplies'),
            'monitoring' => $this->has('reply') && method_exists(Driver\Manager::class, 'addSubscriber'),
            'immutable-arrays' => History::canBeImmutable(),
            'native' => $this->usesNativeCode(),
        ] + $this->formFeatures()));
        $always = ['byte-strings', 'cycles', 'resources', 'shared-objects', 'enums', 'array-history', 'kept-names'];
        $always = [...$always, 'references', 'effects', 'write-results', 'resave', 'memory', 'late-change'];
        $always = [...$always, 'option-references'];

        return [
            'name' => $this->bootstrap === null ? 'ext-mongodb' : basename($this->bootstrap),
            'version' => $this->bootstrap === null ? phpversion('mongodb') : 'on PHP ' . PHP_VERSION,
            'features' => [...$always, ...$optional, ...$entryPoints],
            'int64' => $this->has('document') ? 'object' : 'int',
            'int64At' => $int64At,
            'onlyAt' => (object) $this->onlyAt,
            'notChecked' => (object) $this->notChecked,
            'notes' => $this->notes(),
        ];
    }

    /** @return array<string, bool> */
    private function formFeatures(): array
    {
        $has = fn (string $class, string ...$methods): bool => $this->whyUnusable($class, ...$methods) === null;
        $int64 = $has(BSON\Int64::class) ? new ReflectionClass(BSON\Int64::class) : null;

        return [
            'value-forms' => $has(BSON\ObjectId::class) || $has(BSON\UTCDateTime::class),
            'int64-constructor' => $int64?->isInstantiable(),
            'int64-operators' => $int64?->isInstantiable() && $int64->isInternal(),
            'newer-dates' => $has(BSON\UTCDateTime::class, 'toDateTimeImmutable'),
            'binary-vectors' => $has(BSON\Binary::class, 'fromVector'),
        ];
    }

    /** @return list<string> */
    private function notes(): array
    {
        $extension = 'ext-mongodb ' . phpversion('mongodb');
        return array_keys(array_filter([
            "It builds on the value classes of $extension, which is loaded."
                => $this->bootstrap !== null && self::isTheExtensions(BSON\ObjectId::class),
            'OPcache is not loaded in this PHP, so arrays that it makes immutable are not checked.'
                => !History::canBeImmutable(),
        ]));
    }

    /** A driver ignores an option that it does not know. This one came with 1.21, and BulkWriteCommand with 2.1. */
    private function hasUpdateSort(): bool
    {
        return $this->has('bulk-command')
            || (self::isTheExtensions(Driver\BulkWrite::class) && version_compare(phpversion('mongodb'), '1.21', '>='));
    }

    private function usesNativeCode(): bool
    {
        $isNative = static fn (string $name): bool => self::reflect($name)?->isInternal() ?? false;

        return array_filter([BSON\ObjectId::class, BSON\Document::class, Driver\Manager::class], $isNative) !== [];
    }

    private function whyUnusable(string $name, string ...$methods): ?string
    {
        if (self::reflect($name) === null) {
            return "there is no $name";
        }
        foreach ($methods as $method) {
            if (!method_exists($name, $method)) {
                return "there is no $name::$method()";
            }
        }

        // The extension must not stand in for what a bootstrap file lacks.
        return $this->bootstrap !== null && self::isTheExtensions($name) ? "$name is the extension's" : null;
    }

    /** Another extension has names of its own, and has these only through class_alias(). */
    private static function isTheExtensions(string $name): bool
    {
        $entry = self::reflect($name);

        return $entry?->getExtensionName() === 'mongodb' && strcasecmp($entry->getName(), $name) === 0;
    }

    private static function reflect(string $name): ReflectionFunction|ReflectionClass|null
    {
        return match (true) {
            function_exists($name) => new ReflectionFunction($name),
            !str_ends_with($name, 'PHP') && class_exists($name) => new ReflectionClass($name),
            default => null,
        };
    }
}
