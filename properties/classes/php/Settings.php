<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use InvalidArgumentException;

/** The user's file of settings, which returns an array for each class that needs one. */
final class Settings
{
    private const FORMS = [
        'factory' => 'a function that returns the object',
        'examples' => "a list of values for each parameter, such as ['iban' => ['DE02120300000000202051']]",
        'ignore' => "a reason for each property, such as ['cache' => 'It is filled on demand.']",
        'typeMap' => "an array, such as ['array' => 'array']",
        'skip' => 'a sentence that gives the reason',
    ];

    /** @var array<string, array<string, mixed>> */
    public readonly array $all;

    public function __construct(?string $file)
    {
        $all = $file === null ? [] : (static fn (): mixed => require func_get_arg(0))($file);
        if (!is_array($all) || !self::isMapOf($all, is_array(...))) {
            throw new InvalidArgumentException("$file has to return an array such as [Post::class => [...]]");
        }
        foreach ($all as $class => $settings) {
            foreach ($settings as $name => $value) {
                $form = self::FORMS[$name] ?? throw new InvalidArgumentException(
                    "$file: $class has the setting '$name', which is none of " . implode(', ', array_keys(self::FORMS)),
                );
                if (!self::isValid($name, $value)) {
                    throw new InvalidArgumentException("$file: '$name' of $class has to be $form");
                }
            }
        }
        $this->all = $all;
    }

    /**
     * A setting that holds for a class's children too.
     *
     * @return array<string, mixed>
     */
    public function inherited(string $class, string $name): array
    {
        $merged = [];
        for (; $this->all !== [] && $class !== false; $class = get_parent_class($class)) {
            $merged += $this->all[$class][$name] ?? [];
        }

        return $merged;
    }

    private static function isValid(string $name, mixed $value): bool
    {
        $isReason = static fn (mixed $text): bool => is_string($text) && trim($text) !== '';
        $isFilledList = static fn (mixed $list): bool => is_array($list) && $list !== [] && array_is_list($list);

        return match ($name) {
            'factory' => is_callable($value),
            'examples' => is_array($value) && self::isMapOf($value, $isFilledList),
            'ignore' => is_array($value) && self::isMapOf($value, $isReason),
            'typeMap' => is_array($value),
            'skip' => $isReason($value),
        };
    }

    /** @param array<mixed> $array */
    private static function isMapOf(array $array, callable $isValid): bool
    {
        foreach ($array as $key => $value) {
            if (!is_string($key) || !$isValid($value)) {
                return false;
            }
        }

        return true;
    }
}
