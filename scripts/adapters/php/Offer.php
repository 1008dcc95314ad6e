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
    private const NEEDED_CLASSES = [
        'document' => [BSON\Document::class],
        'element' => [BSON\Document::class, BSON\PackedArray::class],
        'cursor' => [Driver\Manager::class, Driver\Query::class],
        'insert' => [Driver\Manager::class, Driver\BulkWrite::class],
        'update' => [Driver\Manager::class, Driver\BulkWrite::class],
        'delete' => [Driver\Manager::class, Driver\BulkWrite::class],
        'query' => [Driver\Manager::class, Driver\Query::class],
        'command' => [Driver\Manager::class, Driver\Command::class],
        'option' => [Driver\Manager::class, Driver\Query::class, Driver\BulkWrite::class],
    ];
    private const ON_THE_WIRE = ['cursor', 'insert', 'update', 'delete', 'query', 'command', 'option'];

    /** @var array<string, string> Why each entry point that can't be checked can't. */
    private array $notChecked = [];

    public function __construct(private readonly ?string $bootstrap)
    {
        $functions = ['MongoDB\BSON\fromPHP', 'MongoDB\BSON\toPHP'];
        foreach (['function' => $functions] + self::NEEDED_CLASSES as $entryPoint => $names) {
            foreach (array_filter(array_map($this->whyUnusable(...), $names)) as $reason) {
                $this->notChecked[$entryPoint] ??= $reason;
            }
        }
        if (!isset($this->notChecked['element']) && !is_a(BSON\Document::class, 'Traversable', true)) {
            $this->notChecked['element'] = 'Document cannot be iterated';
        }
        if ($this->has('delete') && !method_exists(Driver\BulkWrite::class, 'delete')) {
            $this->notChecked['delete'] = 'there is no BulkWrite::delete()';
        }
        if ($this->has('function') || $this->has('document') || $this->has('query')) {
            return;
        }

        throw new RuntimeException($bootstrap === null
            ? 'This PHP has no mongodb extension. Install it: apt-get install php-mongodb, or pecl install mongodb.'
            : "$bootstrap defines neither MongoDB\\BSON\\Document nor MongoDB\\BSON\\fromPHP()."
                . (extension_loaded('mongodb') ? ' The mongodb extension may hide them: use a PHP without it.' : ''));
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
        $int64At = ['function' => 'int', 'document' => 'object', 'element' => 'object', 'cursor' => 'int'];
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
        $entryPoints = array_filter(['function', ...array_keys(self::NEEDED_CLASSES)], $this->has(...));
        $hasClasses = interface_exists(BSON\Persistable::class);
        $optional = array_keys(array_filter([
            'classes' => $hasClasses,
            'php-classes' => $hasClasses,
            'property-hooks' => $hasClasses && PHP_VERSION_ID >= 80400,
            'raw-bson' => $this->has('document') && class_exists(BSON\PackedArray::class),
            'deprecated-types' => class_exists(BSON\Symbol::class) && class_exists(BSON\DBPointer::class),
            'packed-array-from-php' => $this->has('document') && method_exists(BSON\PackedArray::class, 'fromPHP'),
            'element-access' => $this->has('element'),
            'native' => extension_loaded('mongodb'),
        ]));
        $always = ['encode', 'decode', 'byte-strings', 'cycles', 'resources', 'shared-objects', 'enums'];
        $always = [...$always, 'references', 'effects', 'write-results', 'resave', 'memory'];

        return [
            'name' => $this->bootstrap === null ? 'ext-mongodb' : basename($this->bootstrap),
            'version' => $this->bootstrap === null ? phpversion('mongodb') : 'on PHP ' . PHP_VERSION,
            'features' => [...$always, ...$optional, ...$entryPoints],
            'int64' => $this->has('document') ? 'object' : 'int',
            'int64At' => $int64At,
            'notChecked' => (object) $this->notChecked,
            'notes' => $this->notes(),
        ];
    }

    /** @return list<string> */
    private function notes(): array
    {
        $extension = 'ext-mongodb ' . phpversion('mongodb');
        return array_keys(array_filter([
            "It builds on the value classes of $extension, which is loaded."
                => $this->bootstrap !== null && extension_loaded('mongodb'),
            'It has BulkWriteCommand, which is not checked.'
                => $this->whyUnusable('MongoDB\Driver\BulkWriteCommand') === null,
        ]));
    }

    private function whyUnusable(string $name): ?string
    {
        $entry = match (true) {
            function_exists($name) => new ReflectionFunction($name),
            !str_ends_with($name, 'PHP') && class_exists($name) => new ReflectionClass($name),
            default => null,
        };
        if ($entry === null) {
            return "there is no $name";
        }

        // With a bootstrap file, only what is written in PHP counts: the extension must not stand in for it.
        return $this->bootstrap === null || $entry->isUserDefined() ? null : "$name is the extension's";
    }
}
