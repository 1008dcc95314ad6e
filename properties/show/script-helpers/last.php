<?php

declare(strict_types=1);

// The last document of a cursor. The others are read under $firstTypeMap, and may throw.
function last(iterable $cursor, int $count, array $typeMap, ?array $firstTypeMap): mixed
{
    $cursor->setTypeMap($firstTypeMap ?? $typeMap);
    for ($read = 1; $read < $count; $read++) {
        try {
            $read === 1 ? $cursor->rewind() : $cursor->next();
        } catch (DomainException) {
            // A hook threw.
        }
    }
    if ($firstTypeMap !== null) {
        $cursor->setTypeMap($typeMap);
    }
    $count === 1 ? $cursor->rewind() : $cursor->next();
    // The extension's loop pauses at an empty batch.
    if (!$cursor->valid() && !$cursor->isDead()) {
        $cursor->next();
    }
    return $cursor->current();
}
