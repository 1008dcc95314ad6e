<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use MongoDB\BSON;
use MongoDB\Driver\BulkWrite;
use MongoDB\Driver\Command;
use MongoDB\Driver\Cursor;
use MongoDB\Driver\Exception\UnexpectedValueException;
use MongoDB\Driver\Manager;
use MongoDB\Driver\Query;
use MongoDB\Driver\WriteConcern;

/** The extension, connected to the suite's own server. */
final class Driver
{
    /** The sandbox allows no second connection, so the first must outlast any pause of the server. */
    private const OPTIONS = ['connectTimeoutMS' => 86_400_000, 'socketTimeoutMS' => 86_400_000];

    private readonly Manager $manager;

    public function __construct(string $uri)
    {
        $this->manager = new Manager($uri, self::OPTIONS);
        $this->manager->executeCommand('admin', new Command(['ping' => 1]));
    }

    /** The collection's name tells the server whose document this is. */
    public function insert(object $document, string $collection): void
    {
        $bulk = new BulkWrite();
        $bulk->insert($document);
        // Waiting for a reply that says nothing would take as long as all the rest.
        $this->manager->executeBulkWrite("classes.$collection", $bulk, ['writeConcern' => new WriteConcern(0)]);
    }

    /** @param array<string, mixed> $typeMap */
    public function find(string $collection, array $typeMap): Cursor
    {
        $cursor = $this->manager->executeQuery("classes.$collection", new Query([]));
        $cursor->setTypeMap($typeMap);

        return $cursor;
    }

    /** The object's document, in base64. */
    public static function convert(object $object): string
    {
        try {
            return base64_encode(self::bytesOf($object));
        } catch (UnexpectedValueException $refusal) {
            // A hook may return a PackedArray for a field. Before that field lie a length, its type and its key.
            return str_contains($refusal->getMessage(), 'root document')
                ? base64_encode(substr(self::bytesOf(['a' => $object]), 7, -1))
                : throw $refusal;
        }
    }

    /** @param array<mixed>|object $root */
    private static function bytesOf(array|object $root): string
    {
        return class_exists(BSON\Document::class, false)
            ? (string) BSON\Document::fromPHP($root)
            : BSON\fromPHP($root);
    }
}
