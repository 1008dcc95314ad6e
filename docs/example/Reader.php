<?php

declare(strict_types=1);

namespace Example;

use OutOfRangeException;

/** Reads BSON from front to back. */
final class Reader
{
    private int $at = 0;

    public function __construct(private readonly string $bson)
    {
    }

    public static function utf8(string $text): string
    {
        return preg_match('//u', $text) === 1 ? $text : throw new InvalidData('The text is not UTF-8');
    }

    public function isAtEnd(): bool
    {
        return $this->at === strlen($this->bson);
    }

    public function fields(bool $isList, int $depth): array
    {
        $end = $this->at + unpack('l', $this->take(4))[1];
        $fields = [];
        while (($type = ord($this->take(1))) !== 0 && $depth <= 100) {
            $key = self::utf8($this->take(strcspn($this->bson, "\0", $this->at)));
            $this->take(1);
            $fields[$isList ? count($fields) : $key] = $this->value($type, $depth + 1);
        }

        return $type === 0 && $this->at === $end ? $fields : throw new InvalidData('A document is malformed');
    }

    private function value(int $type, int $depth): mixed
    {
        return match ($type) {
            0x01 => unpack('e', $this->take(8))[1],
            0x02 => $this->string(),
            0x03 => (object) $this->fields(false, $depth),
            0x04 => $this->fields(true, $depth),
            0x08 => [false, true][ord($this->take(1))] ?? throw new InvalidData('A boolean is neither 0 nor 1'),
            0x0a => null,
            0x10 => unpack('l', $this->take(4))[1],
            0x12 => unpack('P', $this->take(8))[1],
            default => throw $type <= 0x13 || $type === 0x7f || $type === 0xff
                ? new OutOfRangeException('the codec has no classes for BSON types')
                : new InvalidData("There is no type $type"),
        };
    }

    private function string(): string
    {
        $text = self::utf8($this->take(unpack('l', $this->take(4))[1] - 1));

        return $this->take(1) === "\0" ? $text : throw new InvalidData('A string has no terminator');
    }

    private function take(int $length): string
    {
        if ($length < 0 || $this->at + $length > strlen($this->bson)) {
            throw new InvalidData('The bytes end too early');
        }

        return substr($this->bson, ($this->at += $length) - $length, $length);
    }
}
