<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/* Saved scripts hold a copy of these functions, so that they come by a reply as the check did. */

// The WriteResult of an upsert, whether or not the server reports an error.
function upsertResult(object $manager, string $database): object
{
    $bulk = new \MongoDB\Driver\BulkWrite();
    $bulk->update(['a' => 1], ['$set' => ['a' => 1]], ['upsert' => true]);
    try {
        return $manager->executeBulkWrite("$database.cases", $bulk);
    } catch (\MongoDB\Driver\Exception\BulkWriteException $exception) {
        return $exception->getWriteResult();
    }
}

function bulkCommandException(object $manager, string $database): object
{
    $bulk = new \MongoDB\Driver\BulkWriteCommand();
    $bulk->deleteOne("$database.cases", ['a' => 1]);
    try {
        $manager->executeBulkWriteCommand($bulk);
    } catch (\MongoDB\Driver\Exception\BulkWriteCommandException $exception) {
        return $exception;
    }

    throw new Skip('it throws no BulkWriteCommandException for an error in the reply');
}

function commandException(object $manager, string $database): object
{
    try {
        $manager->executeCommand($database, new \MongoDB\Driver\Command(['ping' => 1]));
    } catch (\MongoDB\Driver\Exception\CommandException $exception) {
        return $exception;
    }

    throw new Skip('it throws no CommandException for an error in the reply');
}

// The first event of a command that has this document as its field "a".
function startedEvent(object $manager, string $database, string $bson): object
{
    $document = class_exists(\MongoDB\BSON\Document::class)
        ? \MongoDB\BSON\Document::fromBSON($bson)
        : \MongoDB\BSON\toPHP($bson, ['root' => 'object', 'document' => 'object']);

    return eventsOf($manager, $database, ['ping' => 1, 'a' => $document])[0];
}

function finishedEvent(object $manager, string $database): object
{
    return eventsOf($manager, $database, ['ping' => 1])[1];
}

function eventsOf(object $manager, string $database, array $command): array
{
    $subscriber = new class implements \MongoDB\Driver\Monitoring\CommandSubscriber {
        public array $events = [];

        public function commandStarted(object $event): void
        {
            $this->events[0] = $event;
        }

        public function commandSucceeded(object $event): void
        {
            $this->events[1] = $event;
        }

        public function commandFailed(object $event): void
        {
            $this->events[1] = $event;
        }
    };
    $manager->addSubscriber($subscriber);
    try {
        $manager->executeCommand($database, new \MongoDB\Driver\Command($command));
    } catch (\MongoDB\Driver\Exception\CommandException) {
        // Its event is what is asked for.
    } finally {
        $manager->removeSubscriber($subscriber);
    }

    return count($subscriber->events) === 2 ? $subscriber->events : throw new Skip('it gives a subscriber no events');
}
