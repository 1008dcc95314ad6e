<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use Countable;
use MongoDB\Driver;
use ReflectionReference;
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
    public function handOver(string $via, string $database, array|object $value, bool $isReference): Closure
    {
        $this->results = [];
        if (in_array($via, self::WRAPPED, true)) {
            $isReference = ReflectionReference::fromArrayElement($value, array_key_first($value)) !== null;
            $value = array_values($value)[0];
        }
        $option = static function (string $name) use (&$value, $isReference): array {
            return $isReference ? [$name => &$value] : [$name => $value];
        };
        $namespace = "$database.cases";
        if ($via === 'command') {
            $command = new Driver\Command($value);

            return static fn (object $manager): object => $manager->executeCommand($database, $command);
        }
        if ($via === 'query' || in_array($via, self::QUERY_OPTIONS, true)) {
            $query = $via === 'query' ? new Driver\Query($value) : new Driver\Query(self::FILTER, $option($via));

            // A driver may wait to send a query until its cursor is read.
            return static fn (object $manager): array => [...$manager->executeQuery($namespace, $query)];
        }
        $options = match ($via) {
            'writeLet', 'bulkCommandLet' => [$option('let')],
            'writeComment', 'bulkCommandComment' => [$option('comment')],
            default => [],
        };
        if ($write = self::ofBulkWrite($via, $value, $option)) {
            $bulk = $this->queued(new Driver\BulkWrite(...$options), ...$write);

            return static fn (object $manager): object => $manager->executeBulkWrite($namespace, $bulk);
        }
        $write = self::ofBulkCommand($via, $value, $option);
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
    private static function ofBulkWrite(string $via, mixed $value, Closure $option): ?array
    {
        return match ($via) {
            'insert' => ['insert', $value],
            'update' => ['update', self::FILTER, $value],
            'updateMulti' => ['update', self::FILTER, $value, ['multi' => true]],
            'updateFilter' => ['update', $value, self::SET],
            'arrayFilters' => ['update', self::FILTER, self::SET, $option('arrayFilters')],
            'updateHint' => ['update', self::FILTER, self::SET, $option('hint')],
            'updateCollation' => ['update', self::FILTER, self::SET, $option('collation')],
            'updateSort' => ['update', self::FILTER, self::SET, $option('sort')],
            'writeLet', 'writeComment' => ['update', self::FILTER, self::SET],
            'delete' => ['delete', $value],
            'deleteLimit' => ['delete', $value, ['limit' => true]],
            'deleteCollation' => ['delete', self::FILTER, $option('collation')],
            'deleteHint' => ['delete', self::FILTER, $option('hint')],
            default => null,
        };
    }

    /** @return list<mixed> A method of BulkWriteCommand, and its arguments after the namespace. */
    private static function ofBulkCommand(string $via, mixed $value, Closure $option): array
    {
        $replace = ['replaceOne', self::FILTER, ['a' => 1]];
        [$updateOne, $updateMany] = [['updateOne', self::FILTER, self::SET], ['updateMany', self::FILTER, self::SET]];

        return match ($via) {
            'insertOne', 'deleteOne', 'deleteMany' => [$via, $value],
            'replaceOne', 'updateOne', 'updateMany' => [$via, self::FILTER, $value],
            'replaceOneFilter' => ['replaceOne', $value, ['a' => 1]],
            'replaceOneCollation' => [...$replace, $option('collation')],
            'replaceOneHint' => [...$replace, $option('hint')],
            'replaceOneSort' => [...$replace, $option('sort')],
            'updateOneFilter' => ['updateOne', $value, self::SET],
            'updateOneCollation' => [...$updateOne, $option('collation')],
            'updateOneHint' => [...$updateOne, $option('hint')],
            'updateOneSort' => [...$updateOne, $option('sort')],
            'updateOneArrayFilters' => [...$updateOne, $option('arrayFilters')],
            'updateManyFilter' => ['updateMany', $value, self::SET],
            'updateManyCollation' => [...$updateMany, $option('collation')],
            'updateManyHint' => [...$updateMany, $option('hint')],
            'updateManyArrayFilters' => [...$updateMany, $option('arrayFilters')],
            'deleteOneCollation' => ['deleteOne', self::FILTER, $option('collation')],
            'deleteOneHint' => ['deleteOne', self::FILTER, $option('hint')],
            'deleteManyCollation' => ['deleteMany', self::FILTER, $option('collation')],
            'deleteManyHint' => ['deleteMany', self::FILTER, $option('hint')],
            'bulkCommandLet', 'bulkCommandComment' => ['deleteOne', self::FILTER],
        };
    }
}
