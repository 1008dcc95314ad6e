<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Countable;
use MongoDB\Driver;
use Throwable;

/** Hands a value to the calls that send it to the server. */
final class Writes
{
    private const QUERY_OPTIONS = ['projection', 'sort', 'hint', 'min', 'max', 'collation', 'let', 'comment'];
    private const SET = ['$set' => ['a' => 1]];

    /** @var array{returned?: mixed, queued?: int} What the latest call returned, or left behind when it threw. */
    public array $results = [];

    /** Without a manager, the call is made and nothing is sent. */
    public function send(string $via, ?object $manager, string $database, array|object $value): void
    {
        $this->results = [];
        if ($via === 'comment' || $via === 'writeComment' || $via === 'arrayFilters') {
            $value = array_values($value)[0];
        }
        if ($via === 'command') {
            $command = new Driver\Command($value);
            $manager?->executeCommand($database, $command);
        } elseif ($via === 'query' || in_array($via, self::QUERY_OPTIONS, true)) {
            $query = $via === 'query' ? new Driver\Query($value) : new Driver\Query(['a' => 1], [$via => $value]);
            // A driver may wait to send a query until its cursor is read.
            foreach ($manager?->executeQuery("$database.cases", $query) ?? [] as $_) {
                continue;
            }
        } else {
            $bulk = $this->bulkWrite($via, $value);
            $manager?->executeBulkWrite("$database.cases", $bulk);
        }
    }

    private function bulkWrite(string $via, mixed $value): object
    {
        $bulk = match ($via) {
            'writeLet' => new Driver\BulkWrite(['let' => $value]),
            'writeComment' => new Driver\BulkWrite(['comment' => $value]),
            default => new Driver\BulkWrite(),
        };
        try {
            match ($via) {
                'insert' => $this->results['returned'] = $bulk->insert($value),
                'update' => $bulk->update(['a' => 1], $value),
                'updateFilter' => $bulk->update($value, self::SET),
                'delete' => $bulk->delete($value),
                'arrayFilters' => $bulk->update(['a' => 1], self::SET, ['arrayFilters' => $value]),
                'updateHint' => $bulk->update(['a' => 1], self::SET, ['hint' => $value]),
                'writeLet', 'writeComment' => $bulk->update(['a' => 1], self::SET),
            };
        } catch (Throwable $thrown) {
            $this->results = $bulk instanceof Countable ? ['queued' => count($bulk)] : [];
            throw $thrown;
        }
        return $bulk;
    }
}
