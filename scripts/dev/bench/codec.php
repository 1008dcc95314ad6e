<?php

/**
 * Prints the microseconds that ext-mongodb takes to encode and to decode the document on standard input.
 */

declare(strict_types=1);

use MongoDB\BSON\Document;

$microseconds = static function (Closure $task): float {
    $samples = [];
    for ($round = 0; $round < 15; $round++) {
        $start = hrtime(true);
        for ($call = 0; $call < 1000; $call++) {
            $task();
        }
        $samples[] = (hrtime(true) - $start) / 1e6;
    }
    sort($samples);

    return $samples[7];
};

$bson = stream_get_contents(STDIN);
$hasDocument = class_exists(Document::class);
$decode = static fn (): object => $hasDocument ? Document::fromBSON($bson)->toPHP() : MongoDB\BSON\toPHP($bson);
$value = $decode();
$encode = static fn (): string => $hasDocument ? (string) Document::fromPHP($value) : MongoDB\BSON\fromPHP($value);

echo json_encode([$microseconds($encode), $microseconds($decode)]);
