<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ReflectionExtension;

/** Finds out, before a run, how a bootstrap file and the extension get on. Each answer ends with a marked line. */
final class Probe
{
    /** The extension's names, and the flags that load every other extension of the ini files. */
    public static function extension(): void
    {
        $scanned = explode(',', php_ini_scanned_files() ?: '');
        $files = array_filter(array_map('trim', [php_ini_loaded_file() ?: '', ...$scanned]));
        $settings = implode("\n", array_map('file_get_contents', $files));
        preg_match_all('/^\s*extension\s*=\s*"?([^"\s;]+)/m', $settings, $found);
        $others = preg_grep('/mongodb/', $found[1], PREG_GREP_INVERT);
        $flags = ['-n', '-dextension_dir=' . ini_get('extension_dir'), ...preg_filter('/^/', '-dextension=', $others)];
        self::say([
            'classes' => extension_loaded('mongodb') ? (new ReflectionExtension('mongodb'))->getClassNames() : [],
            'flagsWithout' => $others === $found[1] ? null : $flags,
            'hasCoverage' => Coverage::isAvailable(),
        ]);
    }

    /**
     * Which of these classes the bootstrap file offers. With the extension loaded, PHP ends on the first.
     *
     * @param list<string> $classes
     */
    public static function offered(array $classes): void
    {
        $isOffered = static function (string $class): bool {
            if (extension_loaded('mongodb')) {
                spl_autoload_call($class);

                return false;
            }

            return class_exists($class) || interface_exists($class);
        };
        self::say(['classes' => array_values(array_filter($classes, $isOffered))]);
    }

    /** @param array<string, mixed> $answer */
    private static function say(array $answer): never
    {
        fwrite(STDOUT, "\nprobe " . json_encode($answer) . "\n");
        exit(0);
    }
}
