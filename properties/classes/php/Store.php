<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use MongoDB\Driver;
use Throwable;
use UnexpectedValueException;

/** Builds an object, writes it with the extension, and reads it back through a cursor. */
final class Store
{
    private readonly Driver\Manager $manager;
    private ?object $built = null;

    public function __construct(string $uri, private readonly Settings $settings)
    {
        $this->manager = new Driver\Manager($uri);
    }

    /** @return array{} */
    public function build(string $code, string $class): array
    {
        $this->built = null;
        $built = $this->run($code);
        $this->built = $built instanceof $class
            ? $built
            : throw new UnexpectedValueException('The code gave ' . get_debug_type($built) . ", not $class");

        return [];
    }

    /** @return array<string, mixed> */
    public function describe(): array
    {
        return $this->built === null ? [] : ['state' => State::of($this->built, $this->settings)];
    }

    /**
     * Writes twice, which shows the fields that each write makes anew.
     *
     * @param string|null $codec The code that builds it.
     * @return array<string, mixed>
     */
    public function write(?string $codec): array
    {
        if ($this->built === null) {
            return [];
        }
        $encoder = $codec === null ? null : $this->run($codec);

        return [
            'bson' => self::encode($this->built, $encoder),
            ...$this->describe(),
            'bsonAgain' => self::encode($this->built, $encoder),
        ];
    }

    /**
     * Reads the document that the server has ready, and writes what was read.
     *
     * @param array<string, mixed> $typeMap
     * @return array<string, mixed>
     */
    public function read(array $typeMap, ?string $codec): array
    {
        $cursor = $this->cursor($typeMap);
        $decoder = $codec === null ? null : $this->run($codec);
        [$found] = $cursor->toArray();
        $read = $decoder === null ? $found : $decoder->decode($found);
        $answer = ['state' => State::of($read, $this->settings)];
        try {
            $answer += Trouble::strictly(static fn (): array => ['bson' => self::encode($read, $decoder)]);
            $again = State::of($read, $this->settings);

            return $answer + ($again === $answer['state'] ? [] : ['stateAgain' => $again]);
        } catch (Throwable $thrown) {
            return $answer + ['troubleWriting' => Trouble::describe($thrown)];
        }
    }

    /**
     * @param array<string, mixed> $typeMap
     * @return array{}
     */
    public function tryTypeMap(array $typeMap): array
    {
        $this->cursor($typeMap);

        return [];
    }

    /** @param array<string, mixed> $typeMap */
    private function cursor(array $typeMap): Driver\Cursor
    {
        $cursor = $this->manager->executeQuery('classes.objects', new Driver\Query([]));
        $cursor->setTypeMap($typeMap);

        return $cursor;
    }

    /** Runs the very code that a report shows, which may use $settings. */
    private function run(string $code): mixed
    {
        return (static fn (array $settings): mixed => eval('declare(strict_types=1); ' . func_get_arg(1)))(
            $this->settings->all,
            $code,
        );
    }

    private static function encode(object $object, ?object $codec): string
    {
        return bin2hex(match (true) {
            $codec !== null => (string) $codec->encode($object),
            class_exists(BSON\Document::class, false) => (string) BSON\Document::fromPHP($object),
            default => BSON\fromPHP($object),
        });
    }
}
