<?php

declare(strict_types=1);

namespace Example;

final class InvalidData extends \UnexpectedValueException
{
}
