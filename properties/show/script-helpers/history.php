<?php

declare(strict_types=1);

// An equal array, whose last element was unset.
function lastUnset(array $array): array
{
    $array[] = null;
    unset($array[array_key_last($array)]);
    return $array;
}

// An equal array, which once had a string key.
function onceHashed(array $array): array
{
    $array = ['an earlier key' => null] + $array;
    unset($array['an earlier key']);
    return $array;
}

// The literals of this file are immutable only if OPcache holds it.
function needsOpcache(): void
{
    // PHPUnit would replace the magic constant with the path of the .phpt file.
    $file = (new ReflectionFunction(__FUNCTION__))->getFileName();
    function_exists('opcache_is_script_cached') && @opcache_is_script_cached($file)
        || cannotRun('it needs OPcache: php -d opcache.enable_cli=1 -d opcache.file_update_protection=0');
}
