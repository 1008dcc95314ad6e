<?php

/**
 * The adapter for ext-mongodb, or for an implementation written in PHP: php adapter.php [OPTION…] [BOOTSTRAP]
 */

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

require __DIR__ . '/../../../properties/php/prepare.php';

// A decoder that copies at each level would take gigabytes for the deepest case.
ini_set('memory_limit', '1G');
// Xdebug would end the deepest cases.
ini_set('xdebug.max_nesting_level', '-1');

$parts = [
    ...['Builder', 'Calls', 'Classes', 'Coverage', 'Elements', 'Forms', 'History'],
    ...['KeptNames', 'Memory', 'Offer', 'Probe', 'Server', 'Writes'],
    ...['cursor', 'iterators', 'replies'],
];
foreach ($parts as $part) {
    require __DIR__ . "/$part.php";
}

// In a function, so that a bootstrap file can't overwrite these variables.
(static function (array $arguments): void {
    $options = getopt('', ['coverage:', 'offline:', 'probe', 'offered:'], $rest);
    $bootstrap = $arguments[$rest] ?? null;
    if (isset($options['probe'])) {
        Probe::extension();
    }
    if (isset($options['coverage'])) {
        Coverage::record($options['coverage']);
    }
    try {
        if ($bootstrap !== null) {
            (static fn (): mixed => require func_get_arg(0))($bootstrap);
        }
        if (isset($options['offered'])) {
            Probe::offered(explode(',', $options['offered']));
        }
        $offer = new Offer($bootstrap);
    } catch (Throwable $problem) {
        fwrite(STDERR, $problem->getMessage() . "\n");
        exit(2);
    }
    (new Server($offer, $options['offline'] ?? null))->serve(STDIN, STDOUT);
})($argv);
