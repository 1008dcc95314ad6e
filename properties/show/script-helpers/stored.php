<?php

declare(strict_types=1);

// A cursor over these documents, once they are stored.
function stored(array $documents, bool $byCommand, bool $batched): iterable
{
    [$manager, $database, $collection] = connect();
    $bulk = new MongoDB\Driver\BulkWrite();
    foreach ($documents as $bson) {
        $bulk->insert(class_exists(MongoDB\BSON\Document::class)
            ? MongoDB\BSON\Document::fromBSON($bson)->toPHP(['root' => 'object', 'document' => 'object'])
            : MongoDB\BSON\toPHP($bson, ['root' => 'object', 'document' => 'object']));
    }
    $manager->executeBulkWrite("$database.$collection", $bulk);
    $options = ['projection' => ['_id' => 0], 'batchSize' => $batched ? 1 : 100];
    return $byCommand
        ? $manager->executeCommand($database, new MongoDB\Driver\Command(['find' => $collection] + $options))
        : $manager->executeQuery("$database.$collection", new MongoDB\Driver\Query([], $options));
}
