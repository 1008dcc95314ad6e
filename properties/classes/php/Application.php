<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

/** Loads the user's code, and hands each request to the part that answers it. */
final class Application
{
    private Reflector $reflector;
    private Store $store;

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    public function answer(array $request): array
    {
        try {
            return match ($request['op']) {
                'start' => $this->start($request),
                'reflect' => ['class' => $this->reflector->reflect($request['name'])],
                'typeMap' => $this->store->tryTypeMap($request['typeMap']),
                'build' => Trouble::strictly(fn (): array => $this->store->build($request['code'], $request['class'])),
                'describe' => $this->store->describe(),
                'write' => Trouble::strictly(fn (): array => $this->store->write($request['codec'] ?? null)),
                'read' => Trouble::strictly(
                    fn (): array => $this->store->read($request['typeMap'], $request['codec'] ?? null),
                ),
            };
        } catch (Throwable $thrown) {
            return ['trouble' => Trouble::describe($thrown)];
        }
    }

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    private function start(array $request): array
    {
        if (!extension_loaded('mongodb')) {
            return [];
        }
        // The bootstrap file may need the given classes too, and may put an autoloader of its own in front.
        self::autoload($request['files'], false);
        if (isset($request['bootstrap'])) {
            (static fn (): mixed => require_once func_get_arg(0))($request['bootstrap']);
        }
        self::autoload($request['files'], true);
        self::autoload($request['scripts'], false);
        $settings = new Settings($request['settings'] ?? null);
        $this->reflector = new Reflector($settings);
        $this->store = new Store($request['uri'], $settings);

        return [
            'php' => PHP_VERSION,
            'extension' => phpversion('mongodb'),
            'classesWithSettings' => array_keys($settings->all),
        ];
    }

    /** @param array<string, string> $files By the name of a class, in lower case. */
    private static function autoload(array $files, bool $goesFirst): void
    {
        spl_autoload_register(static function (string $class) use ($files): void {
            if (isset($files[strtolower($class)])) {
                require_once $files[strtolower($class)];
            }
        }, prepend: $goesFirst);
    }
}
