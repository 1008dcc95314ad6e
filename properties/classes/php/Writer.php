<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;
use UnexpectedValueException;

/** Builds an object from its code, and writes it. */
final class Writer
{
    public function __construct(
        private readonly Driver $driver,
        private readonly Settings $settings,
        private readonly Shelf $shelf,
    ) {
    }

    /** @return array<string, mixed> */
    public function describe(string $code, string $class): array
    {
        return Trouble::strictly(fn (): array => ['state' => State::of($this->build($code, $class), $this->settings)]);
    }

    /**
     * @param string|null $codec The code that builds it.
     * @param string|null $collection To insert it into. Without one, its bytes are in the answer.
     * @return array<string, mixed>
     */
    public function write(string $code, string $class, ?string $codec, ?string $collection, ?string $label): array
    {
        try {
            $object = Trouble::strictly(fn (): object => $this->build($code, $class));
        } catch (Throwable $thrown) {
            return ['trouble' => Trouble::describe($thrown), 'isOfBuilding' => true];
        }

        return Trouble::strictly(function () use ($object, $codec, $collection, $label): array {
            $encoder = $codec === null ? null : $this->settings->run($codec);
            $document = static fn (): object => $encoder?->encode($object) ?? $object;
            $convert = static fn (): string => Driver::convert($document());
            $this->shelf->put($label, $convert);
            $bson = $collection === null ? $convert() : $this->driver->insert($document(), $collection);

            return ['bson' => $bson, 'state' => State::of($object, $this->settings)];
        });
    }

    private function build(string $code, string $class): object
    {
        $built = $this->settings->run($code);

        return $built instanceof $class
            ? $built
            : throw new UnexpectedValueException('The code gave ' . get_debug_type($built) . ", not $class");
    }
}
