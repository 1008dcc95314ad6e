<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use ReflectionClass;
use ReflectionFunction;
use ReflectionFunctionAbstract;
use ReflectionMethod;
use ReflectionParameter;
use ReflectionProperty;

/** Reports what a class declares, as the types of ../source/declarations.ts. */
final class Reflector
{
    public function __construct(private readonly Settings $settings)
    {
    }

    /** @return array<string, mixed>|null */
    public function reflect(string $name): ?array
    {
        if (!class_exists($name) && !interface_exists($name, false) && !trait_exists($name, false)) {
            return null;
        }
        $class = new ReflectionClass($name);
        $constructor = $class->getConstructor();
        $isWritten = static fn (ReflectionMethod $method): bool => !$method->isInternal();

        return [
            'name' => $class->name,
            'ancestors' => Settings::ancestorsOf($class->name),
            'isAbstract' => $class->isAbstract() || $class->isInterface() || $class->isTrait(),
            'isLibrarys' => Libraries::have($class->name),
            'isInstantiable' => $class->isInstantiable(),
            'cases' => $class->isEnum() ? array_column($class->name::cases(), 'name') : null,
            'caseValues' => array_map(
                Describer::describe(...),
                $class->isEnum() ? array_column($class->name::cases(), 'value') : [],
            ),
            'doc' => self::doc($class->getDocComment(), $class),
            'lastLine' => $class->getEndLine() ?: 0,
            'construct' => $constructor === null ? null : self::signature($constructor),
            'methods' => array_map(
                static fn (ReflectionMethod $method): array => self::method($method, $class->name),
                array_values(array_filter($class->getMethods(), $isWritten)),
            ),
            'properties' => self::properties($class),
            'constants' => $this->constants($class),
            'settings' => $this->settingsOf($class->name),
        ];
    }

    /**
     * @param ReflectionClass<object> $class
     * @return list<array{string, mixed}>
     */
    private function constants(ReflectionClass $class): array
    {
        try {
            $constants = $class->isInternal() ? [] : $class->getConstants();
        } catch (\Error) {
            // One of them names a class that is not there.
            return [];
        }

        return array_map(
            fn (string $name): array => [$name, State::of($constants[$name], $this->settings)],
            array_keys($constants),
        );
    }

    /** @return array<string, mixed> */
    private function settingsOf(string $class): array
    {
        $own = $this->settings->all[$class] ?? [];
        $examples = [];
        foreach ([$class, ...Settings::ancestorsOf($class)] as $owner) {
            foreach ($this->settings->all[$owner]['examples'] ?? [] as $parameter => $values) {
                $described = array_map(fn (mixed $value): mixed => State::of($value, $this->settings), $values);
                $examples[] = ['owner' => $owner, 'parameter' => $parameter, 'values' => $described];
            }
        }

        return [
            'factory' => isset($own['factory']) ? self::signature(new ReflectionFunction($own['factory'](...))) : null,
            'examples' => $examples,
            'ignore' => (object) $this->settings->inherited($class, 'ignore'),
            'typeMap' => isset($own['typeMap']) ? (object) $own['typeMap'] : null,
            'embedded' => $own['embedded'] ?? null,
            'methods' => $this->settings->inherited($class, 'methods'),
            'skip' => $own['skip'] ?? null,
        ];
    }

    /**
     * With the private ones of its parents.
     *
     * @param ReflectionClass<object> $class
     * @return list<array<string, mixed>>
     */
    private static function properties(ReflectionClass $class): array
    {
        $properties = [];
        for (; $class !== false && !$class->isInternal(); $class = $class->getParentClass()) {
            foreach (array_filter($class->getProperties(), static fn ($each): bool => !$each->isStatic()) as $each) {
                $properties[$each->name] ??= [
                    'name' => $each->name,
                    'type' => (string) $each->getType(),
                    'defaultType' => $each->hasDefaultValue() ? get_debug_type($each->getDefaultValue()) : null,
                    'isAssignable' => self::isAssignable($each),
                    'isVirtual' => PHP_VERSION_ID >= 80400 && $each->isVirtual(),
                    'class' => self::authorOf($each, $each->getDeclaringClass())->name,
                    'hasSetHook' => PHP_VERSION_ID >= 80400 && $each->hasHook(\PropertyHookType::Set),
                    'doc' => self::doc($each->getDocComment(), self::authorOf($each, $each->getDeclaringClass())),
                ];
            }
        }

        return array_values($properties);
    }

    private static function isAssignable(ReflectionProperty $property): bool
    {
        $isRestricted = PHP_VERSION_ID >= 80400 && ($property->isPrivateSet() || $property->isProtectedSet()
            || ($property->isVirtual() && !$property->hasHook(\PropertyHookType::Set)));

        return $property->isPublic() && !$property->isReadOnly() && !$isRestricted;
    }

    /**
     * The class or the trait in whose file the docblock stands.
     *
     * @param ReflectionClass<object> $class
     * @return ReflectionClass<object>
     */
    private static function authorOf(ReflectionProperty $property, ReflectionClass $class): ReflectionClass
    {
        foreach ($class->getTraits() as $trait) {
            if ($trait->hasProperty($property->name)) {
                return self::authorOf($property, $trait);
            }
        }

        return $class;
    }

    /** @return array<string, mixed> */
    private static function method(ReflectionMethod $method, string $class): array
    {
        $isPrescribing = static fn (string $ancestor): bool
            => method_exists($ancestor, $method->name) && (new ReflectionClass($ancestor))->isInternal();

        return self::signature($method) + [
            'isPublic' => $method->isPublic(),
            'isStatic' => $method->isStatic(),
            'isPrescribed' => str_starts_with($method->name, '__')
                || array_filter(class_implements($class), $isPrescribing) !== [],
        ];
    }

    /** @return array<string, mixed> */
    private static function signature(ReflectionFunctionAbstract $function): array
    {
        return [
            'name' => $function->name,
            'class' => $function instanceof ReflectionMethod
                ? $function->class
                : $function->getClosureScopeClass()?->name,
            'returnType' => (string) $function->getReturnType(),
            'doc' => self::doc($function->getDocComment(), $function),
            'lastLine' => $function->getEndLine() ?: 0,
            'parameters' => array_map(static fn (ReflectionParameter $parameter): array => [
                'name' => $parameter->name,
                'type' => (string) $parameter->getType(),
                'defaultType' => self::defaultTypeOf($parameter),
                'isOptional' => $parameter->isOptional(),
                'isVariadic' => $parameter->isVariadic(),
            ], $function->getParameters()),
        ];
    }

    /** Only where no type is declared, since a default may run a constructor. */
    private static function defaultTypeOf(ReflectionParameter $parameter): ?string
    {
        return !$parameter->hasType() && $parameter->isDefaultValueAvailable()
            ? get_debug_type($parameter->getDefaultValue())
            : null;
    }

    /**
     * @param ReflectionClass<object>|ReflectionFunctionAbstract $place
     * @return array<string, mixed>
     */
    private static function doc(string|false $comment, ReflectionClass|ReflectionFunctionAbstract $place): array
    {
        return ['text' => $comment ?: '', 'file' => $place->getFileName() ?: '', 'line' => $place->getStartLine() ?: 0];
    }
}
