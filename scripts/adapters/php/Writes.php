<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use Countable;
use MongoDB\Driver;
use Throwable;

/** Hands a value to the calls that send it to the server. */
final class Writes
{
    private const QUERY_OPTIONS = ['projection', 'sort', 'hint', 'min', 'max', 'collation', 'let', 'comment'];
    private const WRAPPED = [
        ...['comment', 'writeComment', 'bulkCommandComment'],
        ...['arrayFilters', 'updateOneArrayFilters', 'updateManyArrayFilters'],
    ];
    private const FILTER = ['a' => 1];
    private const SET = ['$set' => ['a' => 1]];

    /** @var array{returned?: mixed, queued?: int} What the latest call returned, or left behind when it threw. */
    public array $results = [];

    /** Makes the call, and returns the function that has a Manager send it. */
    public function handOver(string $via, string $database, array|object $value): Closure
    {
        $this->results = [];
        $value = in_array($via, self::WRAPPED, true) ? array_values($value)[0] : $value;
        $namespace = "$database.cases";
        if ($via === 'command') {
            $command = new Driver\Command($value);

            return static fn (object $manager): object => $manager->executeCommand($database, $command);
        }
        if ($via === 'query' || in_array($via, self::QUERY_OPTIONS, true)) {
            $query = $via === 'query' ? new Driver\Query($value) : new Driver\Query(self::FILTER, [$via => $value]);

            // A driver may wait to send a query until its cursor is read.
            return static fn (object $manager): array => [...$manager->executeQuery($namespace, $query)];
        }
        $options = match ($via) {
            'writeLet', 'bulkCommandLet' => [['let' => $value]],
            'writeComment', 'bulkCommandComment' => [['comment' => $value]],
            default => [],
        };
        if ($write = self::ofBulkWrite($via, $value)) {
            $bulk = $this->queued(new Driver\BulkWrite(...$options), ...$write);

            return static fn (object $manager): object => $manager->executeBulkWrite($namespace, $bulk);
        }
        $write = self::ofBulkCommand($via, $value);
        $bulk = $this->queued(new Driver\BulkWriteCommand(...$options), array_shift($write), $namespace, ...$write);

        return static fn (object $manager): object => $manager->executeBulkWriteCommand($bulk);
    }

    private function queued(object $bulk, string $method, mixed ...$arguments): object
    {
        try {
            $returned = $bulk->$method(...$arguments);
        } catch (Throwable $thrown) {
            $this->results = $bulk instanceof Countable ? ['queued' => count($bulk)] : [];
            throw $thrown;
        }
        $this->results = $method === 'insert' || $method === 'insertOne' ? ['returned' => $returned] : [];

        return $bulk;
    }

    /** @return list<mixed>|null A method of BulkWrite, and its arguments. */
    private static function ofBulkWrite(string $via, mixed $value): ?array
    {
        return match ($via) {
            'insert' => ['insert', $value],
            'update' => ['update', self::FILTER, $value],
            'updateMulti' => ['update', self::FILTER, $value, ['multi' => true]],
            'updateFilter' => ['update', $value, self::SET],
            'arrayFilters' => ['update', self::FILTER, self::SET, ['arrayFilters' => $value]],
            'updateHint' => ['update', self::FILTER, self::SET, ['hint' => $value]],
            'updateCollation' => ['update', self::FILTER, self::SET, ['collation' => $value]],
            'updateSort' => ['update', self::FILTER, self::SET, ['sort' => $value]],
            'writeLet', 'writeComment' => ['update', self::FILTER, self::SET],
            'delete' => ['delete', $value],
            'deleteLimit' => ['delete', $value, ['limit' => true]],
            'deleteCollation' => ['delete', self::FILTER, ['collation' => $value]],
            'deleteHint' => ['delete', self::FILTER, ['hint' => $value]],
            default => null,
        };
    }

    /** @return list<mixed> A method of BulkWriteCommand, and its arguments after the namespace. */
    private static function ofBulkCommand(string $via, mixed $value): array
    {
        $replace = ['replaceOne', self::FILTER, ['a' => 1]];
        [$updateOne, $updateMany] = [['updateOne', self::FILTER, self::SET], ['updateMany', self::FILTER, self::SET]];

        return match ($via) {
            'insertOne', 'deleteOne', 'deleteMany' => [$via, $value],
            'replaceOne', 'updateOne', 'updateMany' => [$via, self::FILTER, $value],
            'replaceOneFilter' => ['replaceOne', $value, ['a' => 1]],
            'replaceOneCollation' => [...$replace, ['collation' => $value]],
            'replaceOneHint' => [...$replace, ['hint' => $value]],
            'replaceOneSort' => [...$replace, ['sort' => $value]],
            'updateOneFilter' => ['updateOne', $value, self::SET],
            'updateOneCollation' => [...$updateOne, ['collation' => $value]],
            'updateOneHint' => [...$updateOne, ['hint' => $value]],
            'updateOneSort' => [...$updateOne, ['sort' => $value]],
            'updateOneArrayFilters' => [...$updateOne, ['arrayFilters' => $value]],
            'updateManyFilter' => ['updateMany', $value, self::SET],
            'updateManyCollation' => [...$updateMany, ['collation' => $value]],
            'updateManyHint' => [...$updateMany, ['hint' => $value]],
            'updateManyArrayFilters' => [...$updateMany, ['arrayFilters' => $value]],
            'deleteOneCollation' => ['deleteOne', self::FILTER, ['collation' => $value]],
            'deleteOneHint' => ['deleteOne', self::FILTER, ['hint' => $value]],
            'deleteManyCollation' => ['deleteMany', self::FILTER, ['collation' => $value]],
            'deleteManyHint' => ['deleteMany', self::FILTER, ['hint' => $value]],
            'bulkCommandLet', 'bulkCommandComment' => ['deleteOne', self::FILTER],
        };
    }
}
