<?php

declare(strict_types=1);

// An ArrayObject, after one more element was put into it.
function appended(ArrayObject $object, mixed $element): ArrayObject
{
    $object[] = $element;
    return $object;
}
