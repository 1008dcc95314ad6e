<?php

declare(strict_types=1);

// The bytes that each call keeps, by PHP's own count or by the resident size.
function kept(Closure $call, int $times): int
{
    $inUse = function (): array {
        gc_collect_cycles();
        preg_match('/^Anonymous:\s+(\d+)/m', @file_get_contents('/proc/self/smaps_rollup') ?: '', $found);
        return [memory_get_usage(), 1024 * ($found[1] ?? 0)];
    };
    for ($round = 0; $round < 2; $round++) {
        $before = $inUse();
        for ($time = 0; $time < $times; $time++) {
            try {
                $call();
            } catch (Throwable) {
                // A refusal may keep nothing either.
            }
        }
    }
    $after = $inUse();
    return intdiv($after[0] - $before[0], $times) ?: intdiv($after[1] - $before[1], $times);
}
