<?php

/** The PHP part of the classes command. It answers JSON lines, and judges nothing. */

declare(strict_types=1);

namespace PhpBsonConformance;

require __DIR__ . '/../../php/prepare.php';
$parts = [
    ...['Application', 'Builder', 'Content', 'Driver', 'Libraries', 'PhpError', 'Reader', 'Reflector', 'Settings'],
    ...['Shelf', 'State', 'Uninitialised', 'Writer'],
    ...['sandbox/Glob', 'sandbox/ReadOnlyStream', 'sandbox/Sandbox'],
];
foreach ($parts as $part) {
    require __DIR__ . "/$part.php";
}

// A hook that calls itself without end has to run out of memory soon.
ini_set('memory_limit', '512M');

// In a function, so that a bootstrap file can't overwrite these variables.
(static function (): void {
    $application = new Application();
    while (($line = fgets(STDIN)) !== false) {
        $request = json_decode($line, true, flags: JSON_THROW_ON_ERROR);
        $answer = ['id' => $request['id']] + $application->answer($request);
        fwrite(STDOUT, json_encode($answer, JSON_INVALID_UTF8_SUBSTITUTE | JSON_THROW_ON_ERROR, 4096) . "\n");
    }
})();
