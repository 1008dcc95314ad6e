<?php

declare(strict_types=1);

// The value as the driver's command monitoring sees it go out. What the server makes of it plays no part.
function sent(string $as, array|object $value): mixed
{
    [$manager, $database, $collection] = connect();
    $monitor = new class implements MongoDB\Driver\Monitoring\CommandSubscriber {
        public ?object $command = null;

        public function commandStarted(object $event): void
        {
            $this->command ??= $event->getCommand();
        }

        public function commandSucceeded(object $event): void
        {
        }

        public function commandFailed(object $event): void
        {
        }
    };
    MongoDB\Driver\Monitoring\addSubscriber($monitor);
    try {
        if ($as === 'command') {
            $manager->executeCommand($database, new MongoDB\Driver\Command($value));
        } elseif ($as === 'query') {
            $manager->executeQuery("$database.$collection", new MongoDB\Driver\Query($value));
        } else {
            $bulk = new MongoDB\Driver\BulkWrite();
            $as === 'update' ? $bulk->update([], $value) : $bulk->update($value, ['$set' => ['a' => 1]]);
            $manager->executeBulkWrite("$database.$collection", $bulk);
        }
    } catch (MongoDB\Driver\Exception\ServerException) {
        // It has been sent.
    }
    $command = $monitor->command;
    unset($command->{'$db'}, $command->{'$clusterTime'}, $command->{'$readPreference'}, $command->lsid);
    $part = match ($as) {
        'command' => $command,
        'query' => $command->filter,
        'update' => $command->updates[0]->u,
        'updateFilter' => $command->updates[0]->q,
    };
    return is_array($part) ? (object) $part : $part;
}

// These bytes as the monitoring decodes them, which differs between versions.
function asMonitored(string $hex): mixed
{
    return class_exists(MongoDB\BSON\Document::class)
        ? sent('query', ['a' => MongoDB\BSON\Document::fromBSON(hex2bin($hex))])->a
        : MongoDB\BSON\toPHP(hex2bin($hex));
}
