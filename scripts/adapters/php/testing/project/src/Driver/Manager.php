<?php

/**
 * Sends a query over the wire, and gives one document for it. With CONNECT=fails or dies, it does not.
 */

declare(strict_types=1);

namespace MongoDB\Driver;

use MongoDB\BSON\Document;

final class Manager
{
    /** @var resource */
    private mixed $socket;

    public function __construct(string $uri)
    {
        if (getenv('CONNECT') === 'dies') {
            exit(9);
        }
        if (getenv('CONNECT') === 'fails') {
            throw new \RuntimeException('no route to the server');
        }
        ['host' => $host, 'port' => $port] = parse_url($uri);
        $this->socket = stream_socket_client("tcp://$host:$port");
    }

    public function executeQuery(string $namespace, Query $query): \ArrayIterator
    {
        $text = static fn (string $key, string $value): string
            => "\x02$key\0" . pack('V', strlen($value) + 1) . "$value\0";
        [$database, $collection] = explode('.', $namespace);
        $filter = Document::fromPHP($query->filter);
        $fields = $text('find', $collection) . "\x03filter\0$filter" . $text('$db', $database);
        $body = "\0\0\0\0\0" . pack('V', strlen($fields) + 5) . "$fields\0";
        fwrite($this->socket, pack('V4', strlen($body) + 16, 1, 0, 2013) . $body);
        stream_get_contents($this->socket, unpack('V', stream_get_contents($this->socket, 4))[1] - 4);

        return new \ArrayIterator([(object) ['a' => 1]]);
    }
}
