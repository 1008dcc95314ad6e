<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;

/** Loads the user's code, and hands each request to the part that answers it. */
final class Application
{
    private Reflector $reflector;
    private Writer $writer;
    private Reader $reader;
    private Shelf $shelf;

    /** @var array<string, int>|null How often each class was written and read. Null outside the sandbox. */
    private ?array $turns = null;

    /**
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    public function answer(array $request): array
    {
        Sandbox::renew();
        if (isset($this->turns, $request['class'])) {
            $this->seedFor("{$request['op']} {$request['class']}");
        }
        try {
            return match ($request['op']) {
                'start' => $this->start($request),
                'reflect' => ['class' => $this->reflector->reflect($request['name'])],
                'typeMap' => $this->reader->tryTypeMap($request['typeMap']),
                'build', 'try', 'write' => $this->writer->answer($request),
                'read' => PhpError::strictly(fn (): array => $this->reader->read($request)),
                'skim' => PhpError::strictly(fn (): array => ['reads' => $this->reader->skim($request)]),
                'writeAgain' => PhpError::strictly(fn (): array => $this->shelf->writeAgain($request['label'])),
            };
        } catch (Throwable $thrown) {
            return ['phpError' => PhpError::describe($thrown)];
        }
    }

    /** By the class, so that what else a run checks has no say in its random numbers. */
    private function seedFor(string $topic): void
    {
        $this->turns[$topic] = ($this->turns[$topic] ?? 0) + 1;
        mt_srand(crc32($topic) + $this->turns[$topic]);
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
        $driver = new Driver($request['uri']);
        if ($request['isSandboxed']) {
            $whyNoSandbox = Sandbox::enter();
            if ($whyNoSandbox !== null) {
                return ['whyNoSandbox' => $whyNoSandbox];
            }
            $this->turns = [];
        }
        // The bootstrap file may need the given classes too, and may put an autoloader of its own in front.
        self::autoload($request['files'], false);
        if (isset($request['bootstrap'])) {
            (static fn (): mixed => require_once func_get_arg(0))($request['bootstrap']);
        }
        $stopped = Sandbox::$stopped;
        Sandbox::renew();
        self::autoload($request['files'], true);
        self::autoload($request['scripts'], false);
        $settings = new Settings($request['settings'] ?? null);
        $this->reflector = new Reflector($settings);
        $this->shelf = new Shelf();
        $builder = new Builder($settings);
        $this->writer = new Writer($driver, $settings, $builder, $this->shelf);
        $this->reader = new Reader($driver, $settings, $builder, $this->shelf);

        return [
            'php' => PHP_VERSION,
            'extension' => phpversion('mongodb'),
            'classesWithSettings' => array_keys($settings->all),
            'stopped' => $stopped ?? Sandbox::$stopped,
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
