<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Throwable;
use UnexpectedValueException;

/** Runs the very statements that a report shows, which may use $settings. */
final class Builder
{
    /** @var list<int> The statements that threw in the last build. */
    public array $failed = [];

    public function __construct(private readonly Settings $settings)
    {
    }

    /**
     * Goes on after a statement that throws, to find the others that do, and then throws what the first did.
     *
     * @param array{statements: list<string>, variable: string} $code
     */
    public function build(array $code, ?string $class = null): object
    {
        [$variables, $first, $this->failed] = [['settings' => $this->settings->all], null, []];
        foreach ($code['statements'] as $index => $statement) {
            try {
                $variables = PhpError::strictly(static fn (): array => self::run($statement, $variables));
            } catch (Throwable $thrown) {
                $first ??= $thrown;
                $this->failed[] = $index;
            }
            if (Sandbox::$stopped !== null) {
                break;
            }
        }
        $built = $first === null ? $variables[substr($code['variable'], 1)] : throw $first;

        // A library's static method may give another class of the same interface.
        return is_object($built) && ($class === null || $built instanceof $class || Libraries::have($class))
            ? $built
            : throw new UnexpectedValueException('The code gave ' . get_debug_type($built) . ", not $class");
    }

    /**
     * It takes a statement and the variables so far, and has no variable of its own for them to clash with.
     *
     * @return array<string, mixed>
     */
    private static function run(): array
    {
        extract(func_get_arg(1));
        eval('declare(strict_types=1); ' . func_get_arg(0));

        return get_defined_vars();
    }
}
