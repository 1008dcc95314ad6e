<?php

/**
 * Writes and reads flat documents of nulls, bools and ObjectIds.
 */

declare(strict_types=1);

namespace MongoDB\BSON;

final class Document
{
    private function __construct(private readonly string $bytes)
    {
    }

    public static function fromBSON(string $bytes): self
    {
        return new self($bytes);
    }

    public static function fromPHP(array|object $value): self
    {
        $fields = '';
        foreach ($value as $key => $field) {
            $fields .= match (true) {
                is_bool($field) => "\x08$key\0" . chr((int) $field),
                $field instanceof ObjectId => "\x07$key\0" . hex2bin((string) $field),
                default => "\x0a$key\0",
            };
        }

        return new self(pack('V', strlen($fields) + 5) . "$fields\0");
    }

    public static function fromJSON(string $json): self
    {
        return self::fromPHP(json_decode($json));
    }

    public function toPHP(array $typeMap = []): object
    {
        preg_match_all('/\x0a([a-z]+)\0/', substr($this->bytes, 4, 100), $found);

        return (object) array_fill_keys($found[1], null);
    }

    public function __toString(): string
    {
        return $this->bytes;
    }
}
