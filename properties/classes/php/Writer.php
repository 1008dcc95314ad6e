<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

/** Builds an object from its code, and writes it. */
final class Writer
{
    public function __construct(
        private readonly Driver $driver,
        private readonly Settings $settings,
        private readonly Builder $builder,
        private readonly Shelf $shelf,
    ) {
    }

    /**
     * @param array<string, mixed> $request `build` gives the object's state, `try` its bytes, and `write` both.
     *     With a `collection`, the object is inserted there, and its bytes are not in the answer.
     * @return array<string, mixed>
     */
    public function answer(array $request): array
    {
        try {
            $object = $this->builder->build($request['code'], $request['class']);
        } catch (Throwable $thrown) {
            return ['phpError' => PhpError::describe($thrown), 'failedStatements' => $this->builder->failed];
        }

        return PhpError::strictly(fn (): array => [
            ...$request['op'] === 'build' ? [] : ['bson' => $this->write($object, $request)],
            ...$request['op'] === 'try' ? [] : ['state' => State::of($object, $this->settings)],
        ]);
    }

    /** @param array<string, mixed> $request */
    private function write(object $object, array $request): ?string
    {
        $encoder = isset($request['codec']) ? $this->builder->build($request['codec']) : null;
        $document = static fn (): object => $encoder?->encode($object) ?? $object;
        $convert = static fn (): string => Driver::convert($document());
        $this->shelf->put($request['label'] ?? null, $convert);

        return isset($request['collection']) ? $this->driver->insert($document(), $request['collection']) : $convert();
    }
}
