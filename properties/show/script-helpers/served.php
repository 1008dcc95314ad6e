<?php

declare(strict_types=1);

// No MongoDB would hand these documents back as they are, so a child process plays the server. It needs ext-pcntl.
function served(array $documents, bool $byCommand, bool $batched, bool $startsEmpty = false): iterable
{
    $listener = stream_socket_server('tcp://127.0.0.1:0');
    if (pcntl_fork() === 0) {
        $framed = fn (string $fields): string => pack('V', strlen($fields) + 5) . "$fields\0";
        $turn = 0;
        $client = stream_socket_accept($listener, 10);
        while (strlen($header = stream_get_contents($client, 16)) === 16) {
            ['size' => $size, 'id' => $id, 'op' => $op] = unpack('Vsize/Vid/Vto/Vop', $header);
            $request = stream_get_contents($client, $size - 16);
            $reply = "\x08ismaster\0\1\x10maxWireVersion\0\x11\0\0\0";
            if (preg_match('/\x02find\0|\x12(getMore)\0/', $request, $found)) {
                $batch = array_splice($documents, 0, $startsEmpty && $turn++ % 2 === 0 ? 0 : ($batched ? 1 : null));
                $elements = implode(array_map(fn (int $i): string => "\x03$i\0$batch[$i]", array_keys($batch)));
                $name = isset($found[1]) ? 'nextBatch' : 'firstBatch';
                $rest = "\x12id\0" . pack('P', count($documents)) . "\x02ns\0\4\0\0\0a.a\0";
                $reply = "\x03cursor\0" . $framed("$rest\x04$name\0" . $framed($elements));
            }
            $body = ($op === 2004 ? pack('VPVV', 0, 0, 0, 1) : "\0\0\0\0\0") . $framed("$reply\x10ok\0\1\0\0\0");
            fwrite($client, pack('V4', strlen($body) + 16, 0, $id, $op === 2004 ? 1 : 2013) . $body);
        }
        exit(0);
    }
    $manager = new MongoDB\Driver\Manager('mongodb://' . stream_socket_get_name($listener, false));
    return $byCommand
        ? $manager->executeCommand('a', new MongoDB\Driver\Command(['find' => 'a']))
        : $manager->executeQuery('a.a', new MongoDB\Driver\Query([]));
}
