<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

/** Reads the document that the server has ready, wherever that came from, and writes what was read. */
final class Reader
{
    public function __construct(
        private readonly Driver $driver,
        private readonly Settings $settings,
        private readonly Builder $builder,
        private readonly Shelf $shelf,
    ) {
    }

    /**
     * @param array<string, mixed> $typeMap
     * @param array{statements: list<string>, variable: string}|null $codec The code that builds it.
     * @return array<string, mixed>
     */
    public function read(string $collection, array $typeMap, ?array $codec, ?string $label): array
    {
        $cursor = $this->driver->find($collection, $typeMap);
        $decoder = $codec === null ? null : $this->builder->build($codec);
        [$found] = $cursor->toArray();
        $read = $decoder === null ? $found : $decoder->decode($found);
        $state = State::of($read, $this->settings);
        $convert = static fn (): string => Driver::convert($decoder?->encode($read) ?? $read);
        $this->shelf->put($label, $convert);
        try {
            $answer = ['state' => $state] + Trouble::strictly(static fn (): array => ['bson' => $convert()]);
            $again = State::of($read, $this->settings);

            return $answer + ($again === $state ? [] : ['stateAgain' => $again]);
        } catch (Throwable $thrown) {
            return ['state' => $state, 'troubleWriting' => Trouble::describe($thrown)];
        }
    }

    /**
     * @param array<string, mixed> $typeMap
     * @return array{}
     */
    public function tryTypeMap(array $typeMap): array
    {
        $this->driver->find('none', $typeMap);

        return [];
    }
}
