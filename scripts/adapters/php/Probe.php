<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ReflectionExtension;

/** Finds out, before a run, how a bootstrap file and the extension get on. Each answer ends with a marked line. */
final class Probe
{
    /** The extension's names, and the ini files in base64: php.ini, if there is one, and those that were scanned. */
    public static function extension(): void
    {
        $read = static fn (string $file): string => base64_encode(file_get_contents(trim($file)) ?: '');
        self::say([
            'classes' => extension_loaded('mongodb') ? (new ReflectionExtension('mongodb'))->getClassNames() : [],
            'ini' => php_ini_loaded_file() ? $read(php_ini_loaded_file()) : '',
            'scanned' => array_map($read, array_filter(explode(',', php_ini_scanned_files() ?: ''))),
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
