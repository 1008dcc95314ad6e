<?php

declare(strict_types=1);

// The value with each BSON type as its constructor would make it, or as an array where that would refuse.
function comparable(mixed $value): mixed
{
    if ($value instanceof MongoDB\BSON\Binary) {
        [$data, $type] = [$value->getData(), $value->getType()];
        $isOdd = (in_array($type, [3, 4]) && strlen($data) !== 16) || ($type === 9 && strlen($data) < 2);
        return $isOdd ? ['Binary', $data, $type] : $value;
    }
    if ($value instanceof MongoDB\BSON\Javascript || $value instanceof MongoDB\BSON\Symbol) {
        [$kind, $text] = $value instanceof MongoDB\BSON\Symbol ? ['symbol', "$value"] : ['code', $value->getCode()];
        return str_contains($text, "\0") ? [$kind, $text] : $value;
    }
    if ($value instanceof MongoDB\BSON\Regex) {
        return new MongoDB\BSON\Regex($value->getPattern(), $value->getFlags());
    }
    if (is_object($value) && property_exists($value, 'bsonData')) {
        (fn () => $this->bsonData = comparable($this->bsonData))->call($value);
    }
    return match (true) {
        is_array($value) => array_map('comparable', $value),
        is_object($value) && $value::class === stdClass::class => (object) comparable((array) $value),
        default => $value,
    };
}
