<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/** Keeps objects that were written, so that the very same ones can be written again. */
final class Shelf
{
    private const MAX_MEMORY = 128 * 1024 * 1024;

    /** Enough for a coin that is tossed on each write to show both sides. */
    private const WRITES = 64;

    /** A hook that hashes a password is slow on purpose. */
    private const MAX_NANOSECONDS = 100_000_000;

    /** @var array<string, callable(): string> What converts each object, the oldest first. */
    private array $converters = [];

    /** @param callable(): string $convert */
    public function put(?string $label, callable $convert): void
    {
        if ($label === null) {
            return;
        }
        unset($this->converters[$label]);
        // The last one may be the other half of this round trip.
        while (count($this->converters) > 1 && memory_get_usage() > self::MAX_MEMORY) {
            unset($this->converters[array_key_first($this->converters)]);
        }
        $this->converters[$label] = $convert;
    }

    /** @return array{documents?: list<string>} The different ones. Absent if the object is no longer here. */
    public function writeAgain(string $label): array
    {
        if (!isset($this->converters[$label])) {
            return [];
        }
        $documents = [];
        for ($end = hrtime(true) + self::MAX_NANOSECONDS; count($documents) < self::WRITES && hrtime(true) < $end;) {
            $documents[] = $this->converters[$label]();
        }

        return ['documents' => array_values(array_unique($documents))];
    }
}
