<?php

declare(strict_types=1);

namespace PhpBsonConformance;

/** The stream wrapper of the sandbox. It passes on what reads, and fails whatever would change a file. */
final class ReadOnlyStream
{
    /** @var resource|null PHP sets it. */
    public mixed $context = null;

    /** @var resource */
    private mixed $stream;

    /** @var list<string> */
    private array $names = [];

    public function stream_open(string $path, string $mode, int $options, ?string &$openedPath): bool
    {
        $isFile = preg_match('#^php://(memory|temp|output|stderr|stdout)#i', $path) !== 1;
        if ($isFile && strpbrk($mode, 'waxc+') !== false) {
            return Sandbox::stop("write $path");
        }
        $this->stream = self::really($path, static fn (): mixed => fopen($path, $mode));
        $openedPath = realpath($path) ?: $path;

        return $this->stream !== false;
    }

    public function stream_read(int $count): string|false
    {
        return fread($this->stream, $count);
    }

    public function stream_write(string $data): int
    {
        return (int) fwrite($this->stream, $data);
    }

    public function stream_truncate(int $size): bool
    {
        return ftruncate($this->stream, $size);
    }

    public function stream_seek(int $offset, int $whence): bool
    {
        return fseek($this->stream, $offset, $whence) === 0;
    }

    public function stream_tell(): int
    {
        return (int) ftell($this->stream);
    }

    public function stream_eof(): bool
    {
        return feof($this->stream);
    }

    public function stream_flush(): bool
    {
        return fflush($this->stream);
    }

    /** A lock would hold up the application's other processes. */
    public function stream_lock(): bool
    {
        return true;
    }

    public function stream_set_option(): bool
    {
        return false;
    }

    /** @return resource */
    public function stream_cast(): mixed
    {
        return $this->stream;
    }

    /** @return array<int|string, int>|false */
    public function stream_stat(): array|false
    {
        return fstat($this->stream);
    }

    /** @return array<int|string, int>|false */
    public function url_stat(string $path, int $flags): array|false
    {
        // SplFileObject would turn the warning about a missing file into an exception.
        return self::really($path, static fn (): mixed => $flags & STREAM_URL_STAT_LINK && is_link($path)
            ? lstat($path)
            : (file_exists($path) ? stat($path) : false));
    }

    public function dir_opendir(string $path): bool
    {
        if (stripos($path, 'glob://') === 0) {
            // Only PHP's own wrapper can serve it, and that one would find nothing.
            return Sandbox::stop('use a GlobIterator in place of glob()');
        }
        $names = self::really($path, static fn (): mixed => scandir($path));
        $this->names = $names ?: [];

        return $names !== false;
    }

    public function dir_readdir(): string|false
    {
        $name = current($this->names);
        next($this->names);

        return $name;
    }

    public function dir_rewinddir(): bool
    {
        reset($this->names);

        return true;
    }

    public function unlink(string $path): bool
    {
        return Sandbox::stop("delete $path");
    }

    public function rmdir(string $path): bool
    {
        return Sandbox::stop("delete $path");
    }

    public function rename(string $path): bool
    {
        return Sandbox::stop("rename $path");
    }

    public function mkdir(string $path): bool
    {
        return Sandbox::stop("make the folder $path");
    }

    public function stream_metadata(string $path): bool
    {
        return Sandbox::stop("change $path");
    }

    private static function really(string $path, callable $read): mixed
    {
        return Sandbox::outside(preg_match('#^(php|phar)://#i', $path, $url) ? strtolower($url[1]) : 'file', $read);
    }
}
