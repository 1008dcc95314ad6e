import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { onFile } from '../../../vectors/files/text-file.js';
import { messageOf } from '../../../vectors/input-error.js';
import { readPhpFile } from '../../php/php-command.js';
import { temporaryFolder } from '../../php/temporary-folder.js';
import type { Docblock } from './declarations.js';
import { parsePhpFile, resolveName, type Scope } from './php-file.js';

const LEFT_OUT = /^(\..*|vendor|node_modules)$/;

/** The PHP files that the user named, and the classes in them. Nothing here runs any. */
export class SourceFiles {
  /** The classes that extend or implement something, as every class with hooks does. */
  readonly candidates: string[] = [];
  /** Why each file that is no PHP could not be read, by its path. */
  readonly unreadable = new Map<string, string>();
  /** The file to load for each class, by its name in lower case. For a script, that is a copy of its declarations. */
  readonly toLoad = { files: new Map<string, string>(), scripts: new Map<string, string>() };
  readonly #originals = new Map<string, string>();
  readonly #scopes = new Map<string, readonly Scope[]>();
  readonly #lines = new Map<string, readonly string[]>();
  #copies: string | undefined;

  constructor(paths: readonly string[]) {
    const seen = new Set<string>();
    for (const path of paths) for (const file of filesAt(path, seen)) this.#add(file);
  }

  /** The full name of a class that this docblock mentions. */
  resolve(name: string, { file, line }: Docblock): string {
    if (!this.#scopes.has(file)) this.#scopes.set(file, parsePhpFile(bytesOf(file), file).scopes);
    return resolveName(name, this.#scopes.get(file) ?? [], line);
  }

  linesOf(file: string): readonly string[] {
    if (!this.#lines.has(file)) this.#lines.set(file, bytesOf(file).toString().split('\n'));
    return this.#lines.get(file) ?? [];
  }

  /** The text, with each path as the user would write it. */
  withOwnPaths(text: string): string {
    const restored = [...this.#originals].reduce((all, [copy, original]) => all.replaceAll(copy, () => original), text);
    return process.cwd().length > 3 ? restored.replaceAll(join(process.cwd(), '/'), '') : restored;
  }

  #add(path: string): void {
    try {
      const { classes, scopes, declarations } = parsePhpFile(readPhpFile(path), path);
      if (classes.length === 0) return;
      const file = declarations ? this.#copy(path, declarations) : path;
      this.#scopes.set(file, scopes);
      for (const { name, hasAncestor } of classes) {
        const key = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
        const first = this.toLoad.files.get(key) ?? this.toLoad.scripts.get(key);
        if (first === undefined) this.toLoad[declarations ? 'scripts' : 'files'].set(key, file);
        if (!hasAncestor || first === file) continue;
        if (first === undefined) this.candidates.push(name);
        else this.unreadable.set(relative('', path), `${name} is declared in ${this.withOwnPaths(first)} too`);
      }
    } catch (error) {
      this.unreadable.set(relative('', path), this.withOwnPaths(messageOf(error)));
    }
  }

  #copy(path: string, declarations: Buffer): string {
    this.#copies ??= realpathSync(temporaryFolder('classes'));
    const copy = join(this.#copies, `${this.#originals.size}.php`);
    writeFileSync(copy, declarations);
    this.#originals.set(copy, path);
    return copy;
  }
}

/** Each file once, by its real path, however many links lead to it. */
function* filesAt(path: string, seen: Set<string>): Generator<string, void, void> {
  const real = onFile('read', path, () => realpathSync(path));
  if (seen.has(real)) return;
  seen.add(real);
  if (!statSync(real).isDirectory()) return yield real;
  for (const name of onFile('read', path, () => readdirSync(real)).sort()) {
    const stats = LEFT_OUT.test(name) ? undefined : statSync(join(real, name), { throwIfNoEntry: false });
    if (stats?.isDirectory() || (stats?.isFile() && /\.php$/i.test(name))) yield* filesAt(join(real, name), seen);
  }
}

/** None for code that only PHP can open, such as a file inside a phar. */
function bytesOf(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch {
    return Buffer.alloc(0);
  }
}
