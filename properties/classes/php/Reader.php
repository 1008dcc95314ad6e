<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use Throwable;

/** Reads the documents that the server has ready, wherever they came from, and writes what was read. */
final class Reader
{
    /** A timeout is meant for one document, so a batch of slow ones is answered in parts. */
    private const MAX_NANOSECONDS = 50_000_000;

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
        [$read, $convert] = $this->query($request)(0);
        $state = State::of($read, $this->settings);
        $this->shelf->put($request['label'] ?? null, $convert);
        $answer = ['state' => $state] + self::rewritten($convert);
        $again = isset($answer['bson']) ? State::of($read, $this->settings) : $state;

        return $answer + ($again === $state ? [] : ['stateAgain' => $again]);
    }

    /**
     * @param array<string, mixed> $request
     * @return list<array<string, mixed>> As `read()` for the first few documents, but of a state only what it lacks.
     */
    public function skim(array $request): array
    {
        $next = $this->query($request);
        $end = hrtime(true) + self::MAX_NANOSECONDS;
        for ($reads = []; count($reads) < $request['count'] && ($reads === [] || hrtime(true) < $end);) {
            // Only the document is to make a difference.
            Sandbox::isEntered() && mt_srand(0);
            try {
                [$read, $convert] = PhpError::strictly(static fn (): array => $next(count($reads)));
                $reads[] = ['uninitialised' => Uninitialised::in($read)] + self::rewritten($convert);
            } catch (Throwable $thrown) {
                $reads[] = ['phpError' => PhpError::describe($thrown)];
            }
            Sandbox::$stopped = null;
        }

        return $reads;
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
     * @param array<string, mixed> $request
     * @return Closure(int): array{object, callable(): string} Gives each object in turn, and what converts it.
     */
    private function query(array $request): Closure
    {
        $cursor = $this->driver->find($request['collection'], $request['typeMap']);
        $codec = isset($request['codec']) ? $this->builder->build($request['codec']) : null;

        return static function (int $index) use ($cursor, $codec): array {
            $index === 0 ? $cursor->rewind() : $cursor->next();
            $read = $codec === null ? $cursor->current() : $codec->decode($cursor->current());

            return [$read, static fn (): string => Driver::convert($codec?->encode($read) ?? $read)];
        };
    }

    /**
     * @param callable(): string $convert
     * @return array<string, mixed>
     */
    private static function rewritten(callable $convert): array
    {
        try {
            return ['bson' => PhpError::strictly($convert)];
        } catch (Throwable $thrown) {
            return ['errorOfWriting' => PhpError::describe($thrown)];
        }
    }
}
