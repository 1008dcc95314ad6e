<?php

declare(strict_types=1);

// Makes the call, and returns what the server got at this path of the command: its type byte, and its bytes.
function sent(object $manager, string $database, object $bulk, Closure $call, string $path): string
{
    $operation = $call($GLOBALS['bulk'] = $bulk);
    if ($operation instanceof MongoDB\Driver\Query) {
        $manager->executeQuery("$database.c", $operation)->toArray();
    } elseif ($operation instanceof MongoDB\Driver\Command) {
        $manager->executeCommand($database, $operation);
    } elseif ($operation instanceof MongoDB\Driver\BulkWrite) {
        $operation->update(['a' => 1], ['$set' => ['a' => 1]]);
        $manager->executeBulkWrite("$database.c", $operation);
    } elseif ($operation instanceof MongoDB\Driver\BulkWriteCommand) {
        $operation->deleteOne("$database.c", ['a' => 1]);
        $manager->executeBulkWriteCommand($operation);
    } else {
        $GLOBALS['returned'] = $operation;
        $bulk instanceof MongoDB\Driver\BulkWrite
            ? $manager->executeBulkWrite("$database.c", $bulk)
            : $manager->executeBulkWriteCommand($bulk);
    }
    preg_match("/^$database (\w+)/m", file_get_contents(getenv('BSON_SCRIPT_COMMANDS')), $found);
    $part = "\x03" . commandOf(hex2bin($found[1] ?? ''));
    foreach (array_filter(explode('.', $path), 'strlen') as $key) {
        $field = current(array_filter(fields(substr($part, 1)), fn ($each) => keyOf($each) === $key));
        // A driver may leave out an empty filter or option.
        $part = $field ? $field[0] . substr($field, strlen($key) + 2) : "\x03" . framed('');
    }
    return $part;
}

// The command of a message, with each sequence of documents as one of its arrays.
function commandOf(string $message): string
{
    for ($at = 4, $fields = ''; $at < strlen($message) - 4; $at += 1 + $size) {
        $section = substr($message, $at + 5, ($size = unpack('V', $message, $at + 1)[1]) - 4);
        [$name, $documents] = explode("\0", $section, 2);
        $fields .= $message[$at] === "\0" ? substr($section, 0, -1) : "\x04$name\0" . framed("\x030\0$documents");
    }
    return framed($fields);
}

// The fields of a document, each with its type and its key. One of an unknown type takes all the rest.
function fields(string $bson): array
{
    for ($at = 4, $fields = []; $at < strlen($bson) - 1; $at += strlen(end($fields))) {
        $start = strpos($bson, "\0", $at + 1) + 1;
        $counted = unpack('V', str_pad(substr($bson, $start, 4), 4, "\0"))[1];
        $length = match (ord($bson[$at])) {
            6, 10, 127, 255 => 0,
            1, 9, 17, 18 => 8,
            7, 8, 16, 19 => [7 => 12, 8 => 1, 16 => 4, 19 => 16][ord($bson[$at])],
            3, 4, 15 => $counted,
            2, 13, 14 => $counted + 4,
            5 => $counted + 5,
            12 => $counted + 16,
            11 => strpos($bson, "\0", strpos($bson, "\0", $start) + 1) + 1 - $start,
            default => strlen($bson) - 1 - $start,
        };
        $fields[] = substr($bson, $at, $start - $at + $length);
    }
    return $fields;
}

function keyOf(string $field): string
{
    return strstr(substr($field, 1), "\0", true);
}

// The document without the first field of each of these keys, which the driver has added.
function without(string $part, string ...$keys): string
{
    $fields = fields(substr($part, 1));
    $added = array_unique(array_intersect(array_map('keyOf', $fields), $keys));
    return $part[0] . framed(implode(array_diff_key($fields, $added)));
}
