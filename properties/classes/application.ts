import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_TIMEOUT_MS } from '../implementations/child-process.js';
import { phpString } from '../show/php-literals.js';
import { InputError, suggestion } from '../../vectors/input-error.js';
import { readNotation } from '../../vectors/notation/read-notation.js';
import { valuesIn, type Value } from '../../vectors/value.js';
import { PhpCommand, readPhpFile } from '../php/php-command.js';
import { phpCodeOf, type PhpCode, type Recipe } from './objects/recipe.js';
import { Missing, Unusable } from './unusable.js';
import { PhpProcess, type PhpReply, type PhpError } from './php-process.js';
import { noSandboxError } from './sandbox.js';
import { shortName, type DeclaredClass } from './source/declarations.js';
import { PhpClass } from './source/php-class.js';
import type { PhpType } from './source/php-type.js';
import { SourceFiles } from './source/source-files.js';
import { templatesIn } from './source/type-names.js';

const DEFAULT_BOOTSTRAP = 'vendor/autoload.php';
const MAX_TYPE_LENGTH = 5000;

export interface ApplicationOptions {
  /** PHP files or folders. */
  readonly paths: readonly string[];
  /** A file that loads the application. The default is `vendor/autoload.php`, if that exists. */
  readonly bootstrap?: string;
  /** A PHP file of settings. */
  readonly settings?: string;
  /** A program, or a command with its arguments. */
  readonly php?: string;
  /** How long one object may take to be built, written or read. */
  readonly timeoutMs?: number;
  /** With false, the application's code may change files, start programs and open connections. */
  readonly sandbox?: boolean;
}

export interface Versions {
  readonly php: string;
  readonly extension: string;
}

/** What php/Application.php answers once it has started. It is empty in a PHP without the extension. */
interface Greeting extends Versions {
  readonly classesWithSettings?: readonly string[];
  readonly whyNoSandbox?: string;
  readonly stopped?: string | null;
}

/** The user's classes, loaded in a PHP process. */
export class Application {
  readonly #declared = new Map<string, DeclaredClass | Unusable>();
  readonly #classes = new Map<string, PhpClass | Unusable>();

  private constructor(
    readonly process: PhpProcess,
    readonly files: SourceFiles,
    readonly versions: Versions,
    readonly isSandboxed: boolean,
    /** What a report has to say of how it was loaded. */
    readonly notes: readonly string[],
    private readonly settingsFile: string | undefined,
  ) {}

  static async open(options: ApplicationOptions): Promise<Application> {
    const { paths, settings, timeoutMs = DEFAULT_TIMEOUT_MS, sandbox: isSandboxed = true } = options;
    const bootstrap = options.bootstrap ?? (existsSync(DEFAULT_BOOTSTRAP) ? DEFAULT_BOOTSTRAP : undefined);
    for (const file of [bootstrap, settings]) if (file !== undefined) readPhpFile(file);
    const php = new PhpCommand(options.php ?? 'php');
    const files = new SourceFiles(paths, php);
    const startFields = {
      isSandboxed,
      bootstrap: bootstrap && resolve(bootstrap),
      settings: settings && resolve(settings),
      files: Object.fromEntries(files.toLoad.files),
      scripts: Object.fromEntries(files.toLoad.scripts),
    };
    const process = new PhpProcess(php, startFields, timeoutMs);
    try {
      const answer = await process.start();
      const failure = answer.phpError && errorText(answer.phpError);
      const isOfSettings = settings !== undefined && failure?.includes(resolve(settings));
      const loaded = (isOfSettings ? settings : (bootstrap ?? settings)) ?? 'the application';
      const advice = answer.phpError?.stopped ? '. Give --bootstrap a file that only loads the classes' : '';
      if (failure)
        throw (
          php.notFound(failure) ?? new InputError(files.withOwnPaths(`could not load ${loaded}: ${failure}${advice}`))
        );
      const { classesWithSettings, whyNoSandbox, stopped, ...versions } = answer as unknown as Greeting;
      if (whyNoSandbox) throw noSandboxError(whyNoSandbox);
      if (!classesWithSettings)
        throw new InputError(
          'this PHP has no mongodb extension. Install it (apt-get install php-mongodb, or pecl install mongodb), or name another PHP with --php',
        );
      const application = new Application(
        process,
        files,
        { php: versions.php, extension: versions.extension },
        isSandboxed,
        stopped ? [files.withOwnPaths(`Loading ${loaded} went on after ${stopText(stopped)}.`)] : [],
        settings,
      );
      for (const name of classesWithSettings) await application.#checkSettingsOf(name);
      for (const name of files.candidates) await application.find(name);
      return application;
    } catch (error) {
      await process.stop();
      throw error;
    }
  }

  async find(name: string, typeArguments: readonly PhpType[] = []): Promise<PhpClass | Unusable> {
    const key = typeArguments.length > 0 ? name + JSON.stringify(typeArguments) : name;
    // `Box<T>` may hold a `Box<list<T>>`, and so on without end.
    if (key !== name && ((await this.find(name)) instanceof Unusable || key.length > MAX_TYPE_LENGTH))
      return this.find(name);
    const found = this.#classes.get(key) ?? (await this.#classOf(name, typeArguments));
    this.#classes.set(key, found);
    return found;
  }

  /** Only a class that `find()` has been asked for. */
  known(name: string): PhpClass | undefined {
    const found = this.#classes.get(name);
    return found instanceof PhpClass ? found : undefined;
  }

  /** Reads an object's state. Its classes are looked up now, so that the laws need not wait. */
  async stateOf(json: unknown): Promise<Value> {
    const state = readNotation(json);
    for (const value of valuesIn(state)) {
      if (value.kind !== 'object') continue;
      if (!this.#classes.has(value.className)) await this.find(value.className);
      this.known(value.className)?.observe(value);
    }
    return state;
  }

  /** The concrete ones among the given files. If that leaves an abstract class none, those beside its own file. */
  async subclassesOf({ declared, typeArguments }: PhpClass): Promise<PhpClass[]> {
    const among = async (names: readonly string[]): Promise<PhpClass[]> => {
      const subclasses: PhpClass[] = [];
      for (const name of names) {
        const other = await this.#declare(name);
        if (other instanceof Unusable || other.isAbstract || !other.ancestors.includes(declared.name)) continue;
        const found = await this.find(name, templatesIn(other.doc.text).length > 0 ? typeArguments : []);
        if (found instanceof PhpClass) subclasses.push(found);
      }
      return subclasses;
    };
    const given = await among(this.files.candidates);
    // The user has not named those, and they may be services.
    const looksFurther = given.length === 0 && declared.isAbstract && this.isSandboxed;
    return looksFurther ? among(this.files.heirsBeside(declared)) : given;
  }

  /** PHP that builds the object wherever it is pasted. */
  codeOf(recipe: Recipe): PhpCode {
    const { statements, variable } = phpCodeOf(recipe);
    const usesSettings = this.settingsFile !== undefined && statements.some((each) => each.includes('$settings['));
    const prelude = usesSettings ? [`$settings = require ${phpString(this.settingsFile)};`] : [];
    return { statements: [...prelude, ...statements], variable };
  }

  /** What went wrong and where, on one line. */
  describe(phpError: PhpError): string {
    return this.files.withOwnPaths(errorText(phpError));
  }

  /** Its docblocks may name other classes. Once those are loaded, it is read again. */
  async #classOf(name: string, typeArguments: readonly PhpType[]): Promise<PhpClass | Unusable> {
    const declared = await this.#declare(name);
    if (declared instanceof Unusable) return declared;
    const missing = new Set<string>();
    const lookup = (other: string): DeclaredClass | undefined => {
      const found = this.#declared.get(other);
      if (!found) missing.add(other);
      return found instanceof Unusable ? undefined : found;
    };
    try {
      const phpClass = new PhpClass(declared, typeArguments, {
        files: this.files,
        lookup,
        isSandboxed: this.isSandboxed,
      });
      if (missing.size === 0) return phpClass;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return new Unusable(`The types of ${name} can't be read: ${error.message}.`);
    }
    for (const other of missing) await this.#declare(other);
    return this.#classOf(name, typeArguments);
  }

  async #declare(name: string): Promise<DeclaredClass | Unusable> {
    const found = this.#declared.get(name) ?? this.#declaredIn(name, await this.process.ask({ op: 'reflect', name }));
    this.#declared.set(name, found);
    return found;
  }

  #declaredIn(name: string, answer: PhpReply): DeclaredClass | Unusable {
    const failure = answer.phpError && errorText(answer.phpError);
    if (failure) {
      const { php, extension } = this.versions;
      const advice = /not found/.test(failure)
        ? 'Run "composer install", or name a file that loads the application with --bootstrap.'
        : `Mend that, or give --php the PHP that the application runs on. This one is ${php}, with ext-mongodb ${extension}.`;
      return new Unusable(`${name} could not be loaded: ${this.files.withOwnPaths(failure)}. ${advice}`);
    }
    return (
      (answer.class as DeclaredClass | null) ??
      new Missing(`${name} was not found.`, 'Run "composer install", or name a file that loads it with --bootstrap.')
    );
  }

  /** A misspelt setting would be passed over in silence. */
  async #checkSettingsOf(name: string): Promise<void> {
    const found = await this.find(name);
    const fault = (text: string): InputError => new InputError(`${this.settingsFile ?? ''}: ${text}`);
    const meant = this.files.candidates.find((each) => shortName(each) === shortName(name) && each !== name);
    if (found instanceof Unusable) throw fault(meant ? `write ${name} as ${meant}::class` : found.message);
    if (found.name !== name) throw fault(`write ${name} as ${found.name}::class`);
    if (found.declared.isAbstract) return;
    const { methods, properties, settings } = found.declared;
    const callable = [
      ...methods.filter(({ isPublic }) => isPublic),
      ...properties.filter(({ hasSetHook }) => hasSetHook),
    ].map((each) => each.name);
    const uncallable = settings.methods.find((each) => !callable.includes(each));
    if (uncallable !== undefined)
      throw fault(
        `${name} has no public method '${uncallable}'. ${callable.length > 0 ? suggestion(uncallable, callable) : ''}`,
      );
    const names = [...found.propertyTypes.keys(), ...found.parameters.map((parameter) => parameter.name)];
    const unknown = settings.examples.find((each) => each.owner === name && !names.includes(each.parameter));
    if (unknown)
      throw fault(
        `${name} has no parameter or property '${unknown.parameter}'. ${names.length > 0 ? suggestion(unknown.parameter, names) : ''}`,
      );
  }
}

function errorText({ type, message, stopped, places: [place] }: PhpError): string {
  const text = [type, message].filter(Boolean).join(': ');
  return (stopped ? stopText(stopped) : text) + (place ? ` (${place.file}:${place.line})` : '');
}

function stopText(attempt: string): string {
  return `the sandbox stopped an attempt to ${attempt}`;
}
