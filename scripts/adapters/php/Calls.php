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
    public readonly Writes $writes;
    /** Off while a write is repeated: once is enough for the server. */
    public bool $sends = true;
    private ?object $manager = null;

    public function __construct(private readonly ?string $uri)
    {
        $this->writes = new Writes();
    }

    /** Returns the bytes, or null when they went to the server. */
    public function encode(string $via, string $database, array|object $value): ?string
    {
        return match ($via) {
            'function' => BSON\fromPHP($value),
            'document' => (string) BSON\Document::fromPHP($value),
            'packedArray' => (string) BSON\PackedArray::fromPHP($value),
            default => $this->writes->send($via, $this->sends ? $this->manager() : null, $database, $value),
        };
    }

    public function resave(string $via, string $bson): string
    {
        return $via === 'resave'
            ? BSON\fromPHP(BSON\toPHP($bson))
            : (string) BSON\Document::fromPHP(BSON\Document::fromBSON($bson)->toPHP());
    }

    /** @param array<mixed> $typeMap */
    public function decode(string $via, string $bson, ?object $packedArray, array $typeMap): mixed
    {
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
            $iterator = $cursor instanceof \Iterator ? $cursor : new \IteratorIterator($cursor);
            $all = $via === 'cursor' && $firstMap === null && !$goesOn ? $cursor->toArray() : null;
            if (isset($all[$earlier])) {
                return $all[$earlier];
            }
            for ($read = count($all ?? []); $read <= $earlier; $read++) {
                if ($read === $earlier && $firstMap !== null) {
                    $cursor->setTypeMap($typeMap);
                }
                try {
                    $read === 0 && $all === null ? $iterator->rewind() : $iterator->next();
                    // The extension's loop pauses at an empty batch, as it does for a tailable cursor.
                    if (!$iterator->valid() && method_exists($cursor, 'isDead') && !$cursor->isDead()) {
                        $iterator->next();
                    }
                    $document = $iterator->valid() ? $iterator->current() : null;
                } catch (Throwable $thrown) {
                    if (!$goesOn) {
                        return Calls::leftBehind($iterator, $document ?? null) ?? throw $thrown;
                    }
                    $document = null;
                }
            }

            return $document ?? ($goesOn ? throw new Skip('the cursor ends at its first error') : null);
        };

        return self::outsideAnyClass($readLast);
    }

    /** What a loop that goes on after an exception is given, unless that is still the document before. */
    public static function leftBehind(\Iterator $iterator, mixed $previous): mixed
    {
        try {
            $current = $previous !== null && $iterator->valid() ? $iterator->current() : null;
        } catch (Throwable) {
            return null;
        }
        return Describer::describe($current) === Describer::describe($previous) ? null : $current;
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

    /** Or "self" as a class name would mean this class. */
    private static function outsideAnyClass(Closure $call): mixed
    {
        return Closure::bind($call, null, null)();
    }
}
