<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Composer\Autoload\ClassLoader;
use ReflectionClass;

/** Tells the classes that were installed from those of the application. */
final class Libraries
{
    /** @var array<string, bool> */
    private static array $known = [];

    public static function have(string $class): bool
    {
        return self::$known[$class] ??= self::isInstalled((string) (new ReflectionClass($class))->getFileName());
    }

    private static function isInstalled(string $file): bool
    {
        $own = getcwd() . DIRECTORY_SEPARATOR;
        // As PHP started with it, since an application may add its own folders.
        $includePath = ini_get_all('core')['include_path']['global_value'] ?? '';
        $folders = [
            ...array_diff(explode(PATH_SEPARATOR, $includePath), ['.', '']),
            ...is_callable([ClassLoader::class, 'getRegisteredLoaders'])
                ? array_keys(ClassLoader::getRegisteredLoaders())
                : [],
        ];
        $fromHere = str_starts_with($file, $own) ? substr($file, strlen($own)) : $file;

        return in_array('vendor', explode(DIRECTORY_SEPARATOR, $fromHere), true)
            || array_filter($folders, static fn (string $folder): bool
                => str_starts_with($file, $folder . DIRECTORY_SEPARATOR)) !== [];
    }
}
