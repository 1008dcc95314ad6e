<?php

declare(strict_types=1);

// The value as the driver's command monitoring sees it go out. What the server makes of it plays no part.
function sent(Closure $make, string $path): mixed
{
    [$manager, $database, $collection] = connect();
    $monitor = new class implements MongoDB\Driver\Monitoring\CommandSubscriber {
        public object|string|null $command = null;

        public function commandStarted(object $event): void
        {
            try {
                $this->command ??= $event->getCommand();
            } catch (MongoDB\Driver\Exception\UnexpectedValueException) {
                // That must not pass for a refusal to send it.
                $this->command = 'a command that is not valid BSON';
            }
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
        $operation = $make(new MongoDB\Driver\BulkWrite());
        if ($operation instanceof MongoDB\Driver\BulkWrite) {
            count($operation) > 0 || $operation->update([], ['$set' => ['a' => 1]]);
            $manager->executeBulkWrite("$database.$collection", $operation);
        } elseif ($operation instanceof MongoDB\Driver\Query) {
            $manager->executeQuery("$database.$collection", $operation);
        } else {
            $manager->executeCommand($database, $operation);
        }
    } catch (MongoDB\Driver\Exception\ServerException) {
        // It has been sent.
    }
    $part = $monitor->command;
    if (is_string($part)) {
        return $part;
    }
    unset($part->{'$db'}, $part->{'$clusterTime'}, $part->{'$readPreference'}, $part->lsid);
    foreach (array_filter(explode('.', $path), 'strlen') as $key) {
        $part = ((array) $part)[$key] ?? null;
    }
    return $part;
}

// These bytes as the monitoring decodes them, which differs between versions.
function asMonitored(string $hex): mixed
{
    $class = MongoDB\BSON\Document::class;
    return class_exists($class)
        ? sent(fn () => new MongoDB\Driver\Query(['a' => $class::fromBSON(hex2bin($hex))]), 'filter.a')
        : MongoDB\BSON\toPHP(hex2bin($hex));
}
