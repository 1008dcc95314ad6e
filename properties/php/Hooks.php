<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use WeakMap;

/** Keeps each instance's data where the implementation can't see it as a property. */
final class Hooks
{
    /** @var WeakMap<object, array{mixed}>|null */
    private static ?WeakMap $data = null;

    /** @var list<string> The class of each object whose hook has run. */
    public static array $ran = [];

    public static function set(object $instance, mixed $data): void
    {
        self::$data ??= new WeakMap();
        self::$data[$instance] = [$data];
    }

    public static function has(object $instance): bool
    {
        return isset(self::$data[$instance]);
    }

    public static function get(object $instance): mixed
    {
        return self::$data[$instance][0] ?? null;
    }

    /** Data that refers to its own instance would otherwise never be freed. */
    public static function clear(): void
    {
        self::$data = null;
        self::$ran = [];
    }
}
