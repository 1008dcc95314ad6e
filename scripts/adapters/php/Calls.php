<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use MongoDB\BSON;
use MongoDB\Driver;
use RuntimeException;

/** Calls the implementation, by whichever call a request names. */
final class Calls
{
    /** Off while a write is repeated: once is enough for the server. */
    public bool $sends = true;
    private ?object $manager = null;

    public function __construct(private readonly ?string $uri, public readonly Writes $writes)
    {
    }

    /** Returns the bytes, or null when they went to the server. $afterwards runs once the call has taken the value. */
    public function encode(
        string $via,
        array|object $value,
        string $database = '',
        bool $isReference = false,
        ?Closure $afterwards = null,
    ): ?string {
        $result = match ($via) {
            'function' => BSON\fromPHP($value),
            'document' => BSON\Document::fromPHP($value),
            'packedArray' => BSON\PackedArray::fromPHP($value),
            default => $this->writes->handOver($via, $database, $value, $isReference),
        };
        $afterwards?->__invoke();
        if (!$result instanceof Closure) {
            return (string) $result;
        }
        if ($this->sends) {
            $result($this->manager());
        }

        return null;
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
     * @param array<string, mixed> $steps
     */
    public function readCursor(string $via, string $database, array $typeMap, array $steps): mixed
    {
        $cursor = $via === 'cursor'
            ? $this->manager()->executeQuery("$database.cases", new Driver\Query([]))
            : $this->manager()->executeCommand($database, new Driver\Command(['find' => 'cases']));

        return namespace\readCursor($cursor, $via === 'cursor', $typeMap, $steps);
    }

    public function readReply(string $via, string $database, string $bson): mixed
    {
        $place = [$this->manager(), $database];

        return self::outsideAnyClass(static fn (): mixed => match ($via) {
            'upsertedId' => upsertResult(...$place)->getUpsertedIds()[0] ?? null,
            'writeErrorInfo' => (upsertResult(...$place)->getWriteErrors()[0] ?? null)?->getInfo(),
            'concernErrorInfo' => upsertResult(...$place)->getWriteConcernError()?->getInfo(),
            'errorReply' => upsertResult(...$place)->getErrorReplies()[0]->a ?? null,
            'resultDocument' => commandException(...$place)->getResultDocument()->a ?? null,
            'startedCommand' => startedEvent(...$place, bson: $bson)->getCommand()->a ?? null,
            'succeededReply', 'failedReply' => finishedEvent(...$place)->getReply()->a ?? null,
            'bulkCommandErrorInfo' => (bulkCommandException(...$place)->getWriteErrors()[0] ?? null)?->getInfo(),
            'bulkCommandConcernInfo'
                => (bulkCommandException(...$place)->getWriteConcernErrors()[0] ?? null)?->getInfo(),
        });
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
