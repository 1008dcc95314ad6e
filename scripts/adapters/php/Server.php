<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use MongoDB\Driver\Exception;
use Throwable;

/** Answers the protocol, one line at a time. */
final class Server
{
    private const JSON_DEPTH = 4096;
    private const JSON_FLAGS = JSON_THROW_ON_ERROR | JSON_INVALID_UTF8_SUBSTITUTE | JSON_UNESCAPED_UNICODE;

    public function __construct(private readonly Api $api)
    {
    }

    /**
     * @param resource $input
     * @param resource $output
     */
    public function serve(mixed $input, mixed $output): void
    {
        while (($line = fgets($input)) !== false) {
            $request = json_decode($line, true, self::JSON_DEPTH, JSON_THROW_ON_ERROR);
            $answer = ['id' => $request['id']] + $this->answer($request);
            fwrite($output, json_encode($answer, self::JSON_FLAGS, self::JSON_DEPTH) . "\n");
            Hooks::clear();
        }
    }

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    private function answer(array $request): array
    {
        if ($request['op'] === 'start') {
            return $this->start($request['classes'] ?? []);
        }
        try {
            $call = $this->prepare($request);
        } catch (Throwable $problem) {
            return ['skip' => 'PHP cannot build the input: ' . $problem->getMessage()];
        }
        try {
            return $call();
        } catch (Throwable $thrown) {
            $message = substr($thrown->getMessage(), 0, 1000);

            return ['error' => ['class' => self::classOf($thrown), 'message' => $message]];
        }
    }

    /**
     * @param list<array<string, mixed>> $declarations
     * @return array<string, mixed>
     */
    private function start(array $declarations): array
    {
        $identity = $this->api->identity();
        foreach ($declarations as $declaration) {
            if (($declaration['kind'] ?? '') === 'enum' || in_array('classes', $identity['features'], true)) {
                Classes::declare($declaration);
            }
        }

        return ['protocol' => 1] + $identity;
    }

    /**
     * Builds the input now, so that only what the implementation throws is judged.
     *
     * @param array<string, mixed> $request
     */
    private function prepare(array $request): Closure
    {
        if ($request['op'] === 'encode') {
            $value = (new Builder())->build($request['value']);

            return fn (): array => ['bson' => bin2hex($this->api->encode($value))];
        }
        $bson = hex2bin($request['bson']);
        $typeMap = (new Builder())->build($request['typeMap'] ?? []);
        if (isset($request['as'])) {
            $packedArray = Builder::packedArray($bson);

            return static fn (): array => ['value' => Describer::describe($packedArray->toPHP($typeMap))];
        }

        return fn (): array => ['value' => Describer::describe($this->api->decode($bson, $typeMap))];
    }

    /** A subclass of the right exception is the right exception. */
    private static function classOf(Throwable $thrown): string
    {
        foreach ([Exception\UnexpectedValueException::class, Exception\InvalidArgumentException::class] as $class) {
            if ($thrown instanceof $class) {
                return $class;
            }
        }

        return $thrown::class;
    }
}
