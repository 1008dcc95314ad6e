<?php

declare(strict_types=1);

namespace PhpBsonConformance;

use DateTimeZone;
use Exception;
use MongoDB\Driver\Exception\ConnectionException;
use Throwable;

/**
 * Lets the user's code read files, and stops it from changing one, starting a program or connecting anywhere.
 * It guards against accidents, and not against hostile code. It has three walls:
 *
 * - The process may open no new descriptor, which every socket, pipe and file needs, in whichever extension.
 * - PHP's own access to files goes through ReadOnlyStream, which lifts that limit for a read.
 * - The functions that need no descriptor are disabled when PHP starts, by ../../sandbox.ts.
 */
final class Sandbox
{
    /** `php://stderr`, an archive and a GlobIterator need a descriptor too. */
    private const SCHEMES = ['file', 'php', 'phar', 'glob'];

    /** poll() refuses to watch more descriptors than the limit, and the extension watches one. */
    private const LIMIT = 1;

    /** What PHP says when it gets no descriptor, by what the code was trying to do. */
    private const SYMPTOMS = [
        'start a program' => '/^\w+\(\): Unable to (fork|execute)|^popen\(.*Too many open files/s',
        'open a connection' => '/getaddrinfo|(connect|create socket).*(Too many open files|Unknown error)/is',
        'open a URL' => '#^\S+\((https?|ftps?)://.*\): Failed to open#s',
        'use an archive' => '/ZipArchive\(\) has been disabled|phar error: unable to|unable to open phar/',
        'open a file or a connection' => '/Too many open files|unable to open database|Wrong encoding/i',
    ];

    private const CHARSETS = ['ISO-8859-1', 'ISO-8859-15', 'WINDOWS-1252', 'UTF-16'];

    /** The first thing that the code tried in this request, such as "delete /a/b". */
    public static ?string $stopped = null;

    /** @var array{int, int}|null The soft and the hard limit outside. */
    private static ?array $limits = null;

    private static int $depth = 0;

    /** @var resource|null */
    private static mixed $keepsCharsets = null;

    /** Returns why there can be no sandbox in this PHP, if there can't. */
    public static function enter(): ?string
    {
        if (!function_exists('posix_setrlimit')) {
            return 'it has no posix extension';
        }
        if (function_exists('symlink')) {
            return 'it did not take the setting disable_functions from its command line';
        }
        require __DIR__ . '/functions.php';
        self::loadSystemData();
        $limits = posix_getrlimit();
        $number = static fn (int|string $limit): int => is_int($limit) ? $limit : POSIX_RLIMIT_INFINITY;
        self::$limits = [$number($limits['soft openfiles']), $number($limits['hard openfiles'])];
        array_map(self::wrap(...), array_intersect(self::SCHEMES, stream_get_wrappers()));
        self::limitTo(self::LIMIT);
        if (@stream_socket_pair(STREAM_PF_UNIX, STREAM_SOCK_STREAM, 0) !== false) {
            return 'its system does not let it limit the files that it opens';
        }
        // For the bootstrap file, whose warnings PHP goes on to handle as ever.
        set_error_handler(static function (int $level, string $message): bool {
            self::recognise(new Exception($message));

            return false;
        });

        return null;
    }

    public static function isEntered(): bool
    {
        return self::$limits !== null;
    }

    /** Begins a request. A test's bootstrap file may have put a wrapper of its own in place of ours. */
    public static function renew(): void
    {
        self::$stopped = null;
        if (self::$limits !== null) {
            self::wrap('file');
            self::limitTo(self::LIMIT);
        }
    }

    /** Runs work of our own with PHP's real wrapper for this scheme, and with none of the user's error handlers. */
    public static function outside(string $scheme, callable $work): mixed
    {
        set_error_handler(static fn (): bool => true);
        stream_wrapper_restore($scheme);
        // Reading an archive leads here again, for its file.
        self::$depth++;
        self::limitTo(self::$limits[0]);
        try {
            return $work();
        } finally {
            self::limitTo(--self::$depth === 0 ? self::LIMIT : self::$limits[0]);
            self::wrap($scheme);
            restore_error_handler();
        }
    }

    public static function stop(string $attempt): bool
    {
        self::$stopped ??= $attempt;

        return false;
    }

    /** Notes an attempt that PHP itself refused, which only its warning or its exception tells of. */
    public static function recognise(?Throwable $thrown): void
    {
        for (; self::$limits !== null && $thrown !== null; $thrown = $thrown->getPrevious()) {
            $message = $thrown->getMessage();
            $isUndefined = preg_match('/^Call to undefined function (?:.*\\\\)?(\w+)/', $message, $function) === 1;
            if ($isUndefined && in_array(strtolower($function[1]), explode(',', ini_get('disable_functions')), true)) {
                self::stop("call $function[1]()");
            }
            if ($thrown instanceof ConnectionException) {
                self::stop('connect to MongoDB');
            }
            foreach (self::SYMPTOMS as $attempt => $pattern) {
                preg_match($pattern, $message) === 1 && self::stop($attempt);
            }
        }
    }

    private static function wrap(string $scheme): void
    {
        stream_wrapper_unregister($scheme);
        stream_wrapper_register($scheme, ReadOnlyStream::class);
    }

    private static function limitTo(int $descriptors): void
    {
        posix_setrlimit(POSIX_RLIMIT_NOFILE, $descriptors, self::$limits[1]);
    }

    /** PHP opens these on first use, and past its wrappers. */
    private static function loadSystemData(): void
    {
        $zones = DateTimeZone::listIdentifiers(DateTimeZone::ALL_WITH_BC);
        foreach ([...$zones, ...array_map(strtolower(...), $zones)] as $zone) {
            try {
                new DateTimeZone($zone);
            } catch (Exception) {
                // Debian lists files that are no zones.
            }
        }
        date_create();
        self::$keepsCharsets = fopen('php://memory', 'r');
        foreach (extension_loaded('iconv') ? self::CHARSETS : [] as $charset) {
            @stream_filter_append(self::$keepsCharsets, "convert.iconv.UTF-8/$charset");
        }
    }
}
