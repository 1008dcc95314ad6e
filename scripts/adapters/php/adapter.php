<?php

/**
 * The adapter for ext-mongodb, or for an implementation written in PHP: php adapter.php [BOOTSTRAP]
 */

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

// Standard output belongs to the protocol.
ini_set('display_errors', 'stderr');
ini_set('log_errors', '0');
ob_start(static function (string $output): string {
    fwrite(STDERR, $output);

    return '';
}, 1);

ini_set('serialize_precision', '-1');
// A decoder that copies at each level would take gigabytes for the deepest case.
ini_set('memory_limit', '1G');

require __DIR__ . '/Api.php';
require __DIR__ . '/Classes.php';
require __DIR__ . '/Hooks.php';
require __DIR__ . '/Builder.php';
require __DIR__ . '/Describer.php';
require __DIR__ . '/Server.php';

try {
    if (isset($argv[1])) {
        require $argv[1];
    }
    $api = Api::detect($argv[1] ?? null);
} catch (Throwable $problem) {
    fwrite(STDERR, $problem->getMessage() . "\n");
    exit(2);
}

(new Server($api))->serve(STDIN, STDOUT);
