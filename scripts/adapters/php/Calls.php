<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use MongoDB\BSON;
use MongoDB\Driver;
use RuntimeException;
use Throwable;

/** Calls the implementation, by whichever call a request names. */
final class Calls
{
    private ?object $manager = null;

    public function __construct(private readonly ?string $uri)
    {
    }

    /** Returns the bytes, or null when they went to the server. */
    public function encode(string $via, string $database, array|object $value): ?string
    {
        if ($via === 'function' || $via === 'document') {
            return $via === 'function' ? BSON\fromPHP($value) : (string) BSON\Document::fromPHP($value);
        }
        if ($via === 'command') {
            $this->manager()->executeCommand($database, new Driver\Command($value));
        } elseif ($via === 'query') {
            // A driver may wait to send a query until its cursor is read.
            iterator_to_array($this->manager()->executeQuery("$database.cases", new Driver\Query($value)));
        } else {
            $bulk = new Driver\BulkWrite();
            match ($via) {
                'insert' => $bulk->insert($value),
                'update' => $bulk->update(['a' => 1], $value),
                'updateFilter' => $bulk->update($value, ['$set' => ['a' => 1]]),
            };
            $this->manager()->executeBulkWrite("$database.cases", $bulk);
        }

        return null;
    }

    /** @param array<mixed> $typeMap */
    public function decode(string $via, string $bson, ?object $packedArray, array $typeMap): mixed
    {
        if ($via === 'get' || $via === 'iterator') {
            return self::elements($packedArray ?? BSON\Document::fromBSON($bson), $via === 'get');
        }

        return self::outsideAnyClass(static fn (): mixed => $via === 'function' && $packedArray === null
            ? BSON\toPHP($bson, $typeMap)
            : ($packedArray ?? BSON\Document::fromBSON($bson))->toPHP($typeMap));
    }

    /**
     * @param array<mixed> $typeMap
     * @param array<mixed>|null $firstMap
     * @param array<string, mixed> $steps
     */
    public function lastOfCursor(string $via, string $database, array $typeMap, ?array $firstMap, array $steps): mixed
    {
        $cursor = $via === 'cursor'
            ? $this->manager()->executeQuery("$database.cases", new Driver\Query([]))
            : $this->manager()->executeCommand($database, new Driver\Command(['find' => 'cases']));
        $earlier = count($steps['before'] ?? []);
        $goesOn = $steps['afterError'] ?? false;

        $readLast = static function () use ($cursor, $via, $typeMap, $firstMap, $earlier, $goesOn): mixed {
            $cursor->setTypeMap($firstMap ?? $typeMap);
            if ($via === 'cursor' && $firstMap === null && !$goesOn) {
                return $cursor->toArray()[$earlier] ?? null;
            }
            $iterator = $cursor instanceof \Iterator ? $cursor : new \IteratorIterator($cursor);
            for ($read = 0; $read <= $earlier; $read++) {
                if ($read === $earlier && $firstMap !== null) {
                    $cursor->setTypeMap($typeMap);
                }
                try {
                    $read === 0 ? $iterator->rewind() : $iterator->next();
                    $document = $iterator->valid() ? $iterator->current() : null;
                } catch (Throwable $thrown) {
                    if (!$goesOn) {
                        throw $thrown;
                    }
                    $document = null;
                }
            }

            return $document ?? ($goesOn ? throw new Skip('the cursor ends at its first error') : null);
        };

        return self::outsideAnyClass($readLast);
    }

    /** Either mode is right for a cursor, so it is asked. This shows too whether the driver can connect. */
    public function int64OfCursor(): string
    {
        foreach ($this->manager()->executeQuery('int64.cases', new Driver\Query([])) as $document) {
            return is_object(((array) $document)['a'] ?? null) ? 'object' : 'int';
        }

        throw new RuntimeException('its cursor gave no document');
    }

    private function manager(): object
    {
        return $this->manager ??= new Driver\Manager($this->uri ?? throw new RuntimeException('there is no server'));
    }

    private static function elements(mixed $raw, bool $byKey): mixed
    {
        if (!$raw instanceof BSON\Document && !$raw instanceof BSON\PackedArray) {
            return $raw;
        }
        $fields = [];
        foreach ($raw as $key => $value) {
            $fields[$key] = self::elements($byKey ? $raw->get($key) : $value, $byKey);
        }

        return $raw instanceof BSON\Document ? (object) $fields : $fields;
    }

    /** Or "self" as a class name would mean this class. */
    private static function outsideAnyClass(Closure $call): mixed
    {
        return Closure::bind($call, null, null)();
    }
}
