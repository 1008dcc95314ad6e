<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\Driver\Cursor;
use Throwable;

/** Reads the documents that the server has ready, wherever they came from, and writes what was read. */
final class Reader
{
    private Cursor $cursor;
    private bool $isAtStart;
    private ?object $codec;

    public function __construct(
        private readonly Driver $driver,
        private readonly Settings $settings,
        private readonly Builder $builder,
        private readonly Shelf $shelf,
    ) {
    }

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed> The state of the object, and the document that it writes.
     */
    public function read(array $request): array
    {
        [$read, $convert] = $this->next($request);
        $state = State::of($read, $this->settings);
        $this->shelf->put($request['label'] ?? null, $convert);
        $answer = ['state' => $state] + self::rewritten($convert);
        $again = isset($answer['bson']) ? State::of($read, $this->settings) : $state;

        return $answer + ($again === $state ? [] : ['stateAgain' => $again]);
    }

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed> As `read()`, but of the state only what it lacks, which takes far less time.
     */
    public function skim(array $request): array
    {
        [$read, $convert] = $this->next($request);

        return ['uninitialised' => Uninitialised::in($read)] + self::rewritten($convert);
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

    /**
     * @param array<string, mixed> $request With a `collection` it makes a query, and else it goes on with the last.
     * @return array{object, callable(): string} The object, and what converts it.
     */
    private function next(array $request): array
    {
        if (isset($request['collection'])) {
            [$this->cursor, $this->isAtStart] = [$this->driver->find($request['collection'], $request['typeMap']), true];
            $this->codec = isset($request['codec']) ? $this->builder->build($request['codec']) : null;
        }
        [$codec, $isAtStart, $this->isAtStart] = [$this->codec, $this->isAtStart, false];
        $isAtStart ? $this->cursor->rewind() : $this->cursor->next();
        $read = $codec === null ? $this->cursor->current() : $codec->decode($this->cursor->current());

        return [$read, static fn (): string => Driver::convert($codec?->encode($read) ?? $read)];
    }

    /**
     * @param callable(): string $convert
     * @return array<string, mixed>
     */
    private static function rewritten(callable $convert): array
    {
        try {
            return ['bson' => Trouble::strictly($convert)];
        } catch (Throwable $thrown) {
            return ['troubleWriting' => Trouble::describe($thrown)];
        }
    }
}
