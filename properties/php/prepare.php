<?php

/** What each PHP process of the suite does first. */

declare(strict_types=1);

namespace PhpBsonConformance;

if (PHP_INT_SIZE < 8) {
    fwrite(STDERR, "This PHP has 32-bit integers, and the cases need 64-bit ones. Use a 64-bit PHP.\n");
    exit(2);
}

require __DIR__ . '/Describer.php';
require __DIR__ . '/Hooks.php';
require __DIR__ . '/Skip.php';

// Standard output belongs to the protocol.
ini_set('display_errors', 'stderr');
ini_set('log_errors', '0');
ob_start(static function (string $output): string {
    fwrite(STDERR, $output);

    return '';
}, 1);
// Node's pipes are sockets, on which PHP gives up after default_socket_timeout.
stream_set_timeout(STDIN, -1);
stream_set_timeout(STDOUT, -1);
