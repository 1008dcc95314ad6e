<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use Countable;
use MongoDB\Driver;
use ReflectionReference;
use Throwable;

/** Hands a value to a call that sends it to the server, with the very PHP that a report shows for that call. */
final class Writes
{
    private const PLACEHOLDERS = ['{value}' => '$value', '{filter}' => "['a' => 1]", "'{database}.c'" => '$namespace'];

    /** @var array{returned?: mixed, queued?: int} What the latest call returned, or left behind when it threw. */
    public array $results = [];

    /** @var array<string, Closure> */
    private array $closures = [];

    /** @param array<string, array{php: string, sentBy: string, argument: string}> $calls From the request "start". */
    public function __construct(private readonly array $calls)
    {
    }

    /** Makes the call, and returns the function that has a Manager send it. */
    public function handOver(string $via, string $database, array|object $value, bool $isReference): Closure
    {
        $this->results = [];
        ['php' => $php, 'sentBy' => $sentBy, 'argument' => $argument] = $this->calls[$via];
        if ($argument === 'wrapped value' || $argument === 'wrapped list') {
            $isReference = ReflectionReference::fromArrayElement($value, array_key_first($value)) !== null;
            $value = array_values($value)[0];
        }
        $namespace = "$database.cases";
        $call = $this->closureOf($php, $isReference);
        if (str_starts_with($php, '$bulk->')) {
            $operation = $sentBy === 'BulkWrite' ? new Driver\BulkWrite() : new Driver\BulkWriteCommand();
            try {
                $returned = $call($value, $namespace, $operation);
            } catch (Throwable $thrown) {
                $this->results = $operation instanceof Countable ? ['queued' => count($operation)] : [];
                throw $thrown;
            }
            $this->results = $argument === 'insertion' ? ['returned' => $returned] : [];
        } else {
            $operation = $call($value, $namespace, null);
            // The options of a bulk write are sent only with a write.
            if ($sentBy === 'BulkWrite') {
                $operation->update(['a' => 1], ['$set' => ['a' => 1]]);
            } elseif ($sentBy === 'BulkWriteCommand') {
                $operation->deleteOne($namespace, ['a' => 1]);
            }
        }

        return static fn (object $manager): mixed => match ($sentBy) {
            'Command' => $manager->executeCommand($database, $operation),
            // A driver may wait to send a query until its cursor is read.
            'Query' => [...$manager->executeQuery($namespace, $operation)],
            'BulkWrite' => $manager->executeBulkWrite($namespace, $operation),
            'BulkWriteCommand' => $manager->executeBulkWriteCommand($operation),
        };
    }

    /** Only an option can be handed over as a reference, since that is an element of an array. */
    private function closureOf(string $php, bool $isReference): Closure
    {
        $expression = strtr($php, self::PLACEHOLDERS + ($isReference ? ['=> {value}' => '=> &$value'] : []));

        return $this->closures[$expression] ??= eval(
            'declare(strict_types=1); namespace MongoDB\Driver; '
            . "return static fn (\$value, \$namespace, \$bulk) => $expression;"
        );
    }
}
