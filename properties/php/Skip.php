<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use Exception;

/** The adapter can't put this request to the implementation. */
final class Skip extends Exception
{
}
