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
        'typeMap' => "a type map, such as ['array' => 'array']",
        'embedded' => 'true if the class is only ever stored inside another document, or else false',
        'methods' => "a list of the methods that may be called, such as ['setTitle', 'publish']",
        'skip' => 'a sentence that gives the reason',
    ];

    /** @var array<string, array<string, mixed>> */
    public readonly array $all;

    /** @var array<string, array<mixed>> */
    private array $merged = [];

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
     * Its parents, interfaces and traits, the nearest first.
     *
     * @return list<string>
     */
    public static function ancestorsOf(string $class): array
    {
        $direct = array_filter([...class_uses($class), get_parent_class($class), ...class_implements($class)]);

        return array_values(array_unique(array_merge(...array_map(
            static fn (string $each): array => [$each, ...self::ancestorsOf($each)],
            array_values($direct),
        ))));
    }

    /**
     * A setting that a class may have from its ancestors too.
     *
     * @return array<mixed>
     */
    public function inherited(string $class, string $name): array
    {
        return $this->merged["$name $class"] ??= array_merge(...array_map(
            fn (string $owner): array => $this->all[$owner][$name] ?? [],
            array_reverse([$class, ...self::ancestorsOf($class)]),
        ));
    }

    private static function isValid(string $name, mixed $value): bool
    {
        $isText = static fn (mixed $text): bool => is_string($text) && trim($text) !== '';
        $isFilledList = static fn (mixed $list): bool => is_array($list) && $list !== [] && array_is_list($list);
        $isOfTypeMap = static fn (mixed $part): bool => !is_array($part) || !array_filter($part, is_array(...));

        return match ($name) {
            'factory' => is_callable($value),
            'examples' => is_array($value) && self::isMapOf($value, $isFilledList),
            'ignore' => is_array($value) && self::isMapOf($value, $isText),
            'typeMap' => is_array($value) && self::isMapOf($value, $isOfTypeMap),
            'embedded' => is_bool($value),
            'methods' => is_array($value) && array_is_list($value) && array_filter($value, $isText) === $value,
            'skip' => $isText($value),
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
