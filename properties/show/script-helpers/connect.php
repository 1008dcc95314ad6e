<?php

declare(strict_types=1);

// Run as: php script.php mongodb://HOST. It uses one collection of its own, and drops it at the end.
function connect(): array
{
    $uri = $GLOBALS['argv'][1] ?? getenv('MONGODB_URI');
    if (!$uri) {
        fwrite(STDERR, "Give the URI of a MongoDB: php script.php mongodb://127.0.0.1\n");
        exit(2);
    }
    $manager = new MongoDB\Driver\Manager($uri);
    $collection = 'throwaway_' . bin2hex(random_bytes(8));
    register_shutdown_function(function () use ($manager, $collection): void {
        try {
            $manager->executeCommand('php_bson_conformance', new MongoDB\Driver\Command(['drop' => $collection]));
        } catch (MongoDB\Driver\Exception\Exception) {
            // Nothing was stored.
        }
    });
    return [$manager, 'php_bson_conformance', $collection];
}
