<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/** Records which lines run, through PCOV or Xdebug, and leaves them in a folder when the process ends. */
final class Coverage
{
    public static function isAvailable(): bool
    {
        return function_exists('pcov\start') || function_exists('xdebug_start_code_coverage');
    }

    public static function record(string $folder): void
    {
        $usesPcov = function_exists('pcov\start');
        $usesPcov ? \pcov\start() : xdebug_start_code_coverage(XDEBUG_CC_UNUSED | XDEBUG_CC_DEAD_CODE);
        register_shutdown_function(static function () use ($folder, $usesPcov): void {
            $files = array_filter(
                $usesPcov ? \pcov\collect() : xdebug_get_code_coverage(),
                static fn (string $file): bool => is_file($file)
                    && !in_array(dirname($file), [__DIR__, Describer::FOLDER], true),
                ARRAY_FILTER_USE_KEY,
            );
            file_put_contents(tempnam($folder, 'lines'), json_encode($files, JSON_FORCE_OBJECT));
        });
    }
}
