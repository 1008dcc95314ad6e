<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;

/** Builds or reads a BSON value with the very PHP that a report shows for it. */
final class Forms
{
    /** @var array<string, Closure> */
    private array $closures = [];

    /** @param array<string, string> $sources The PHP of each form, from the request "start". */
    public function __construct(private readonly array $sources)
    {
    }

    /** @param array<mixed>|object $arguments */
    public function apply(string $name, array|object $arguments): mixed
    {
        $this->closures[$name] ??= eval(
            "declare(strict_types=1); namespace MongoDB\\BSON; return {$this->sources[$name]};"
        );
        $zone = date_default_timezone_get();
        try {
            return $this->closures[$name](...array_values((array) $arguments));
        } finally {
            date_default_timezone_set($zone);
        }
    }
}
