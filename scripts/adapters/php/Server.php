<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Closure;
use MongoDB\BSON\Document;
use MongoDB\Driver\Exception;
use Throwable;

/** Answers the protocol, one line at a time. */
final class Server
{
    private const JSON_DEPTH = 4096;
    private const JSON_FLAGS = JSON_THROW_ON_ERROR | JSON_INVALID_UTF8_SUBSTITUTE | JSON_UNESCAPED_UNICODE;

    private Calls $calls;
    private Forms $forms;

    /** @param string|null $offline Why the server is not to be tried. */
    public function __construct(private readonly Offer $offer, private readonly ?string $offline)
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
            $answer = match ($request['op']) {
                'start' => $this->start($request),
                'repeat' => $this->repeat($request['requests'], $request['times'], $request['mayReuse'] ?? false),
                default => $this->answer($request),
            };
            fwrite($output, json_encode(['id' => $request['id']] + $answer, self::JSON_FLAGS, self::JSON_DEPTH) . "\n");
            Hooks::clear();
        }
    }

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    private function start(array $request): array
    {
        $this->calls = new Calls($request['uri'] ?? null, new Writes($request['writes'] ?? []));
        $this->forms = new Forms($request['forms'] ?? []);
        $identity = $this->offer->identity($this->calls, $this->offline);
        try {
            foreach ([...$request['classes'] ?? [], ...$request['phpClasses'] ?? []] as $declaration) {
                $isPlainEnum = ($declaration['kind'] ?? '') === 'enum' && !isset($declaration['implements']);
                if (in_array($declaration['needs'] ?? ($isPlainEnum ? 'enums' : 'classes'), $identity['features'])) {
                    Classes::add($declaration);
                }
            }
        } catch (\InvalidArgumentException $problem) {
            fwrite(STDERR, 'Error: ' . $problem->getMessage() . "\n");
            exit(2);
        }

        KeptNames::register();

        return ['protocol' => 1] + $identity;
    }

    /**
     * Only what the implementation throws is judged: the input is built before the call, and described after it.
     *
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    private function answer(array $request): array
    {
        $builder = new Builder($request['history'] ?? null);
        try {
            $call = $this->prepare($request, $builder);
            $before = $builder->snapshot();
        } catch (Throwable $problem) {
            return ['skip' => 'building the input throws: ' . $problem->getMessage()];
        }
        try {
            $result = $call();
        } catch (Skip $skip) {
            return ['skip' => $skip->getMessage()];
        } catch (Throwable $thrown) {
            if (preg_match('/^Class "(MongoDB\\\\BSON\\\\\w+)" not found/', $thrown->getMessage(), $missing) === 1) {
                return ['skip' => "there is no $missing[1]"];
            }
            $answer = self::error($thrown);
        }
        $isChanged = !isset($request['changesAfter']) && !Builder::areAlike($before, $builder->snapshot());
        $effects = ['hooks' => Hooks::$ran, 'changed' => $isChanged, 'nameChanged' => KeptNames::haveChanged()];
        $effects = array_filter($effects) + $this->writeResults();
        if (isset($answer) || $request['op'] === 'encode') {
            return ($answer ?? ($result === null ? ['sent' => true] : ['bson' => bin2hex($result)])) + $effects;
        }
        try {
            return ['value' => Describer::describe($result)] + $effects;
        } catch (Exception\Exception $thrown) {
            // A Javascript decodes its scope only when it is asked for it.
            return self::error($thrown);
        } catch (Throwable $problem) {
            return ['skip' => 'the adapter cannot describe the result: ' . $problem->getMessage()];
        }
    }

    /** @return array<string, mixed> */
    private function writeResults(): array
    {
        [$results, $this->calls->writes->results] = [$this->calls->writes->results, []];
        try {
            return array_map(Describer::describe(...), $results);
        } catch (Throwable) {
            return [];
        }
    }

    /**
     * Each request comes as new strings and is built anew, so that a reference that is kept to any of it shows.
     *
     * @param list<array<string, mixed>> $requests
     * @return array<string, mixed>
     */
    private function repeat(array $requests, int $times, bool $mayReuse): array
    {
        foreach ($requests as $request) {
            $text = serialize($request);
            for ($time = 0; $time < $times; $time++) {
                $this->calls->sends = $time === 0;
                try {
                    $call = $mayReuse && isset($call) ? $call : $this->prepare(unserialize($text), new Builder());
                    $call();
                } catch (Throwable) {
                    // A refusal may keep no memory either.
                }
                Hooks::$ran = [];
                KeptNames::forget();
            }
            Hooks::clear();
            $call = null;
        }
        [$this->calls->sends, $this->calls->writes->results] = [true, []];
        return ['memory' => Memory::inUse()];
    }

    /** @param array<string, mixed> $request */
    private function prepare(array $request, Builder $builder): Closure
    {
        $via = $request['via'] ?? ($this->offer->has('document') ? 'document' : 'function');
        $database = $request['database'] ?? '';
        if (isset($request['form'])) {
            return $this->prepareForm($request, $via, $builder);
        }
        if ($via === 'resave' || $via === 'documentResave') {
            return fn (): string => $this->calls->resave($via, hex2bin($request['value']['$document']));
        }
        if ($request['op'] === 'encode') {
            $value = $builder->build($request['value']);
            $afterwards = isset($request['changesAfter']) ? $builder->changeObjects(...) : null;
            $isReference = isset($request['value']['$reference']);

            return fn (): ?string => $this->calls->encode($via, $value, $database, $isReference, $afterwards);
        }
        $typeMap = $builder->build($request['typeMap'] ?? []);
        if ($via === 'cursor' || $via === 'commandCursor') {
            $steps = $request['steps'] ?? [];
            foreach (['firstTypeMap', 'refusedTypeMap'] as $name) {
                $steps[$name] = $builder->build($steps[$name] ?? null);
            }

            return fn (): mixed => $this->calls->readCursor($via, $database, $typeMap, $steps);
        }
        $bson = hex2bin($request['bson']);
        if ($database !== '') {
            return fn (): mixed => $this->calls->readReply($via, $database, $bson);
        }
        $packedArray = isset($request['as']) ? Builder::packedArray($bson) : null;

        if ($via !== 'function' && $via !== 'document') {
            $key = $request['key'] ?? null;
            return fn (): mixed => Elements::answer($packedArray ?? Document::fromBSON($bson), $via, $key);
        }
        return fn (): mixed => $this->calls->decode($via, $bson, $packedArray, $typeMap);
    }

    /** @param array<string, mixed> $request */
    private function prepareForm(array $request, string $via, Builder $builder): Closure
    {
        $form = fn (array|object $arguments): mixed => $this->forms->apply($request['form'], $arguments);
        if ($request['op'] === 'decode') {
            return fn (): mixed => $form($this->calls->decode($via, hex2bin($request['bson']), null, []));
        }
        $arguments = $builder->build($request['value']);

        return fn (): ?string => $this->calls->encode($via, ['a' => $form($arguments)]);
    }

    /** @return array<string, mixed> */
    private static function error(Throwable $thrown): array
    {
        // A subclass of the right exception is the right exception.
        $class = match (true) {
            $thrown instanceof Exception\UnexpectedValueException => Exception\UnexpectedValueException::class,
            $thrown instanceof Exception\InvalidArgumentException => Exception\InvalidArgumentException::class,
            // Under class_alias(), this very class has another name.
            is_a(Exception\RuntimeException::class, $thrown::class, true)
                && $thrown instanceof Exception\RuntimeException => Exception\RuntimeException::class,
            $thrown instanceof Exception\LogicException => Exception\LogicException::class,
            default => $thrown::class,
        };

        $error = ['class' => $class, 'message' => substr($thrown->getMessage(), 0, 1000)];

        return ['error' => $error + array_filter(['at' => self::placeOf($thrown)])];
    }

    /**
     * The first place in the user's code that it passed through. That of a dependency will do if there is no other.
     *
     * @return array{file: string, line: int}|null
     */
    private static function placeOf(Throwable $thrown): ?array
    {
        $ofDependency = null;
        foreach ([['file' => $thrown->getFile(), 'line' => $thrown->getLine()], ...$thrown->getTrace()] as $frame) {
            // The suite's own classes are evaluated in a file of this folder.
            if (in_array(dirname($frame['file'] ?? __FILE__), [__DIR__, Describer::FOLDER], true)) {
                continue;
            }
            $here = getcwd() . DIRECTORY_SEPARATOR;
            $file = str_starts_with($frame['file'], $here) ? substr($frame['file'], strlen($here)) : $frame['file'];
            if (preg_match('#(^|[\\\\/])vendor[\\\\/]#', $file) !== 1) {
                return ['file' => $file, 'line' => $frame['line']];
            }
            $ofDependency ??= ['file' => $file, 'line' => $frame['line']];
        }

        return $ofDependency;
    }
}
