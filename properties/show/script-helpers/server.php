<?php

declare(strict_types=1);

// Plays a MongoDB server on 127.0.0.1, and returns its URI. It stores nothing: it notes each command in a file, and
// answers for each database with these batches of documents, or with this one reply.
function server(array $batches): string
{
    supervise(isChild() ? null : listen($batches));
    return 'mongodb://' . getenv('BSON_SCRIPT_ADDRESS') . '/?directConnection=true';
}

// Opens the server, tells the child process where it is, and returns a function that serves for a moment.
function listen(array $batches): Closure
{
    isset($GLOBALS['argv'][1]) && print("This script plays its own server, and takes no URI.\n");
    $sockets = [$listener = stream_socket_server('tcp://127.0.0.1:0') ?: cannotRun('it cannot listen on 127.0.0.1')];
    $GLOBALS['commands'] = tmpfile() ?: cannotRun('it cannot make a temporary file');
    putenv('BSON_SCRIPT_COMMANDS=' . stream_get_meta_data($GLOBALS['commands'])['uri']);
    putenv('BSON_SCRIPT_ADDRESS=' . stream_socket_get_name($listener, false));
    return function () use (&$sockets, $listener, &$batches): void {
        [$ready, $none] = [$sockets, null];
        foreach (@stream_select($ready, $none, $none, 0, 20000) ? $ready : [] as $index => $socket) {
            if ($socket === $listener) {
                // A child that hangs in the middle of a message must not hold up its parent for good.
                stream_set_timeout($sockets[] = stream_socket_accept($listener), 20);
            } elseif (strlen($header = stream_get_contents($socket, 16)) < 16) {
                unset($sockets[$index]);
            } else {
                ['size' => $size, 'id' => $id, 'op' => $op] = unpack('Vsize/Vid/Vto/Vop', $header);
                $reply = reply(stream_get_contents($socket, $size - 16), $batches);
                $body = ($op === 2004 ? pack('VPVV', 0, 0, 0, 1) : "\0\0\0\0\0") . $reply;
                fwrite($socket, pack('V4', strlen($body) + 16, 0, $id, $op === 2004 ? 1 : 2013) . $body);
            }
        }
    };
}

function reply(string $request, array &$batches): string
{
    $ok = "\x10ok\0\1\0\0\0";
    if (!preg_match('/(?:\$db|ns)\0....(case\d+)[\0.]/s', $request, $database)) {
        $versions = "\x10minWireVersion\0\0\0\0\0\x10maxWireVersion\0\x19\0\0\0";
        return framed("\x08ismaster\0\1\x08isWritablePrimary\0\1$versions$ok");
    }
    fwrite($GLOBALS['commands'], "$database[1] " . bin2hex($request) . "\n");
    if (is_string($batches[$database[1]] ??= [])) {
        return $batches[$database[1]];
    }
    if (!preg_match('/\x02find\0|\x12(getMore)\0/', $request, $verb)) {
        return framed("\x10n\0\1\0\0\0\x10nModified\0\1\0\0\0$ok");
    }
    $batch = array_shift($batches[$database[1]]) ?? [];
    $documents = framed(implode(array_map(fn (int $i): string => "\x03$i\0$batch[$i]", array_keys($batch))));
    $namespace = "\x02ns\0" . pack('V', strlen($database[1]) + 3) . "$database[1].c\0";
    $id = "\x12id\0" . pack('P', (int) ($batches[$database[1]] !== []));
    $cursor = framed("$id$namespace\x04" . (isset($verb[1]) ? 'next' : 'first') . "Batch\0$documents");
    return framed("\x03cursor\0$cursor$ok");
}

function framed(string $fields): string
{
    return pack('V', strlen($fields) + 5) . "$fields\0";
}
