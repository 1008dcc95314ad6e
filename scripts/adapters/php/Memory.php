<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/** The memory that this process uses. */
final class Memory
{
    /** @return array{heap: int, resident?: int} */
    public static function inUse(): array
    {
        Hooks::clear();
        gc_collect_cycles();
        $figures = ['heap' => memory_get_usage()];
        // Exact, unlike statm, and without the code that is paged in as it runs.
        $status = @file_get_contents('/proc/self/smaps_rollup') ?: '';
        if (preg_match('/^Anonymous:\s+(\d+) kB/m', $status, $found) === 1) {
            $figures['resident'] = 1024 * (int) $found[1];
        }
        return $figures;
    }
}
