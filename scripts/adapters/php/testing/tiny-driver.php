<?php

/**
 * An implementation in PHP for the tests of --bootstrap. It prints, and knows only the empty document.
 */

declare(strict_types=1);

namespace MongoDB\BSON;

function fromPHP(array|object $value): string
{
    trigger_error('A warning that must not reach the protocol', E_USER_WARNING);

    return "\x05\0\0\0\0";
}

function toPHP(string $bson, array $typeMap = []): object
{
    echo "Decoding\n";

    return (object) [];
}
