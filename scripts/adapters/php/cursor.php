<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

/* Saved scripts hold a copy of these functions, so that they read a cursor as the check did. */

// The last document of a cursor, or its keys, after the steps of a case. With $takesAll, it may use toArray().
function readCursor(iterable $cursor, bool $takesAll, array $typeMap, array $steps): mixed
{
    [$earlier, $firstMap] = [count($steps['before'] ?? []), $steps['firstTypeMap'] ?? null];
    [$goesOn, $rereads] = [$steps['afterError'] ?? false, $steps['rereads'] ?? false];
    $cursor->setTypeMap($firstMap ?? $typeMap);
    if (isset($steps['refusedTypeMap']) && !refuses($cursor, $steps['refusedTypeMap'])) {
        throw new Skip('setTypeMap() accepts an invalid type map');
    }
    if ($steps['answersKeys'] ?? false) {
        foreach ($cursor as $key => $_) {
            $keys[] = $key;
        }

        return $keys ?? [];
    }
    $iterator = $cursor instanceof \Iterator ? $cursor : new \IteratorIterator($cursor);
    if ($steps['answersSameness'] ?? false) {
        $cursor instanceof \Iterator ? $cursor->rewind() : throw new Skip('its cursor has no current()');

        return is_object($cursor->current()) && $cursor->current() === $cursor->current();
    }
    $all = $takesAll && $firstMap === null && !$goesOn ? $cursor->toArray() : null;
    $document = $all[$earlier] ?? null;
    for ($read = count($all ?? []); $read <= $earlier; $read++) {
        if ($read === $earlier && $firstMap !== null && !$rereads) {
            $cursor->setTypeMap($typeMap);
        }
        try {
            $read === 0 && $all === null ? $iterator->rewind() : $iterator->next();
            // The extension's loop pauses at an empty batch, as it does for a tailable cursor.
            if (!$iterator->valid() && method_exists($cursor, 'isDead') && !$cursor->isDead()) {
                $iterator->next();
            }
            $document = $iterator->valid() ? $iterator->current() : null;
        } catch (Throwable $thrown) {
            if (!$goesOn) {
                return leftBehind($iterator, $document) ?? throw $thrown;
            }
            $document = null;
        }
    }
    if ($rereads) {
        $cursor->setTypeMap($typeMap);

        return $iterator->current();
    }

    return $document ?? ($goesOn ? throw new Skip('the cursor ends at its first error') : null);
}

function refuses(iterable $cursor, array $typeMap): bool
{
    try {
        $cursor->setTypeMap($typeMap);

        return false;
    } catch (Throwable) {
        return true;
    }
}

// What a loop that goes on after an exception is given, unless that is still the document before.
function leftBehind(\Iterator $iterator, mixed $previous): mixed
{
    try {
        $current = $previous !== null && $iterator->valid() ? $iterator->current() : null;
    } catch (Throwable) {
        return null;
    }

    return print_r($current, true) === print_r($previous, true) ? null : $current;
}
