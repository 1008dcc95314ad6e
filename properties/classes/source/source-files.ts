import { existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { bytesOfString, stringFromBytes } from '../../../reference/byte-string.js';
import { onFile } from '../../../vectors/files/text-file.js';
import { InputError, messageOf } from '../../../vectors/input-error.js';
import { readPhpFile, type PhpCommand } from '../../php/php-command.js';
import { temporaryFolder } from '../../php/temporary-folder.js';
import { shortName, type DeclaredClass, type Docblock } from './declarations.js';
import { parsePhpFile, resolveName, type NameScope } from './php-file.js';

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
  readonly #scopes = new Map<string, readonly NameScope[]>();
  readonly #lines = new Map<string, readonly string[]>();
  readonly #seen = new Set<string>();
  #copies: string | undefined;

  constructor(
    paths: readonly string[],
    private readonly php: PhpCommand,
  ) {
    for (const path of paths) this.#addAll(path);
  }

  /** The full name of a class that this docblock mentions. */
  resolve(name: string, { file, line }: Docblock): string {
    if (!this.#scopes.has(file)) this.#scopes.set(file, parsePhpFile(bytesOf(file), file).scopes);
    return resolveName(name, this.#scopes.get(file) ?? [], line);
  }

  /** The classes in the folder of this one that seem to extend or implement it, if files are named as PSR-4 has it. */
  heirsBeside({ name, doc }: DeclaredClass): string[] {
    const [folder, short] = [dirname(doc.file), shortName(name)];
    if (basename(doc.file) !== `${short}.php` || !existsSync(folder)) return [];
    const inherits = new RegExp(`\\b(extends|implements)\\s[^{;]*\\b${short}\\b[^{;]*\\{`);
    return readdirSync(folder)
      .filter((file) => file.endsWith('.php') && inherits.test(bytesOf(join(folder, file)).toString()))
      .map((file) => name.slice(0, -short.length) + basename(file, '.php'))
      .sort();
  }

  linesOf(file: string): readonly string[] {
    if (!this.#lines.has(file)) this.#lines.set(file, bytesOf(file).toString().split('\n'));
    return this.#lines.get(file) ?? [];
  }

  /** The lines of a class or of a method. */
  codeOf({ doc, lastLine }: Pick<DeclaredClass, 'doc' | 'lastLine'>): string {
    return this.linesOf(doc.file)
      .slice(doc.line - 1, lastLine)
      .join('\n');
  }

  /** The text, with each path as the user would write it. */
  withOwnPaths(text: string): string {
    const restored = [...this.#originals].reduce((all, [copy, original]) => all.replaceAll(copy, () => original), text);
    return process.cwd().length > 3 ? restored.replaceAll(join(process.cwd(), '/'), '') : restored;
  }

  /** Each file once, by its real path, however many links lead to it. A name need not be UTF-8. */
  #addAll(path: string): void {
    const bytes = onFile('read', path, () => realpathSync.native(bytesOfString(path), 'buffer'));
    const real = stringFromBytes(bytes);
    if (this.#seen.has(real)) return;
    this.#seen.add(real);
    if (!statSync(bytes).isDirectory()) return this.#orUnreadable(real, () => this.#add(real));
    const names = onFile('read', path, () => readdirSync(bytes, 'buffer')).map(stringFromBytes);
    for (const name of names.filter((each) => !LEFT_OUT.test(each)).sort()) {
      const [child, isPhp] = [join(real, name), /\.php$/i.test(name)];
      this.#orUnreadable(child, () => {
        const stats = onFile('read', child, () => statSync(bytesOfString(child), { throwIfNoEntry: isPhp }));
        if (stats?.isDirectory() || (stats?.isFile() && isPhp)) this.#addAll(child);
      });
    }
  }

  #orUnreadable(path: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      this.unreadable.set(relative('', path), this.withOwnPaths(messageOf(error)));
    }
  }

  #add(path: string): void {
    const bytes = readPhpFile(path);
    const { classes, scopes, declarations } = parsePhpFile(bytes, path);
    if (classes.length === 0) return;
    const misnamed = classes.find(({ name, hasAncestor }) => hasAncestor && !name.isWellFormed());
    if (misnamed) throw new InputError(`the name of ${misnamed.name} is not UTF-8; save the file as UTF-8`);
    // The copy leaves out all but the declarations, and so would hide an error elsewhere in the file.
    const isChecked = declarations && classes.some(({ hasAncestor }) => hasAncestor);
    const syntaxError = isChecked && this.php.syntaxErrorIn(path.isWellFormed() ? path : this.#copy(path, bytes));
    if (syntaxError) throw new InputError(syntaxError);
    // PHP is told of files in JSON, which has only UTF-8.
    const copied = declarations ?? (path.isWellFormed() ? undefined : bytes);
    const file = copied ? this.#copy(path, copied) : path;
    this.#scopes.set(file, scopes);
    for (const { name, hasAncestor } of classes) {
      if (!name.isWellFormed()) continue;
      const key = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      const first = this.toLoad.files.get(key) ?? this.toLoad.scripts.get(key);
      if (first === undefined) this.toLoad[copied ? 'scripts' : 'files'].set(key, file);
      if (!hasAncestor || first === file) continue;
      if (first === undefined) this.candidates.push(name);
      else this.unreadable.set(relative('', path), `${name} is declared in ${this.withOwnPaths(first)} too`);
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

/** None for code that only PHP can open, such as a file inside a phar. */
function bytesOf(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch {
    return Buffer.alloc(0);
  }
}
