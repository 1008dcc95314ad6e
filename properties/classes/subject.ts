import type { Breakdown } from '../implementations/implementation.js';
import type { Application } from './application.js';
import { factoryAdvice, Obstacle } from './obstacle.js';
import { findingsOf } from './laws/judge.js';
import type { Finding } from './laws/laws.js';
import { hookBreakdown } from './laws/readable.js';
import type { Arbitraries, Objects } from './objects/arbitraries.js';
import { hasGuess, partsOf, phpCodeOf, type Recipe } from './objects/recipe.js';
import { readingsOf } from './readings.js';
import { hasHooks, isA, isDocumentCodec } from './source/declarations.js';
import type { PhpClass } from './source/php-class.js';
import { Store, type Reading, type Refused, type Written } from './store.js';

const MAX_REMEMBERED = 5000;

/** What became of one object. */
export interface Outcome {
  readonly recipe: Recipe;
  readonly written: Written | Refused;
  readonly findings: readonly Finding[];
  /** Laws 2 and 3 had their turn. */
  readonly wasRead: boolean;
  readonly breakdown?: Breakdown;
}

export function isCheckable({ declared }: PhpClass): boolean {
  return !declared.isAbstract && !declared.cases && (hasHooks(declared) || isDocumentCodec(declared));
}

/** A class with hooks, or a codec, whose objects can be generated and tried. */
export class Subject {
  readonly #store: Store;
  /** Shrinking and the other type maps ask about the same objects again. */
  readonly #tried = new Map<string, { written: Written | Refused; outcomes: Map<Reading, Outcome> }>();

  private constructor(
    readonly application: Application,
    readonly objectClass: PhpClass,
    readonly codec: Recipe | undefined,
    readonly objects: Objects,
  ) {
    this.#store = new Store(application, codec);
  }

  static async of(phpClass: PhpClass, application: Application, arbitraries: Arbitraries): Promise<Subject | Obstacle> {
    const codec = isDocumentCodec(phpClass.declared) ? await codecRecipe(phpClass, application) : undefined;
    if (codec instanceof Obstacle) return codec;
    const objectClass = codec ? await decodedClassOf(phpClass, application) : phpClass;
    if (objectClass instanceof Obstacle) return objectClass;
    const objects = await arbitraries.objectsOf(objectClass, codec);
    if (objects instanceof Obstacle) return objects;
    return new Subject(application, objectClass, codec, objects);
  }

  /** The ways in which to read this class, where the application has those. */
  async readingsAmong(usual: readonly Reading[]): Promise<readonly Reading[]> {
    const { typeMap } = this.objectClass.declared.settings;
    // A codec is always handed a Document.
    if (this.codec) return [{ typeMap: {} }];
    return typeMap ? readingsOf(this.application, typeMap) : usual;
  }

  async outcomeOf(recipe: Recipe, reading: Reading): Promise<Outcome> {
    const code = phpCodeOf(recipe).statements.join();
    if (this.#tried.size >= MAX_REMEMBERED) this.#tried.clear();
    const tried = this.#tried.get(code) ?? {
      written: await this.#store.write(recipe),
      outcomes: new Map<Reading, Outcome>(),
    };
    this.#tried.set(code, tried);
    const outcome = tried.outcomes.get(reading) ?? (await this.#judge(recipe, tried.written, reading));
    tried.outcomes.set(reading, outcome);
    return outcome;
  }

  async #judge(recipe: Recipe, written: Written | Refused, reading: Reading): Promise<Outcome> {
    if (written.kind === 'refused') return outcomeOfRefusal(recipe, written);
    const read = await this.#store.read(written, reading);
    const hasGuessedArray = partsOf(recipe).some((part) => part.kind === 'array' && hasGuess(part));
    const trip = {
      application: this.application,
      written,
      hasCodec: !!this.codec,
      hasGuess: hasGuess(recipe),
      hasGuessedArray,
    };
    const breakdown = read.kind === 'breakdown' ? read : undefined;
    return { recipe, written, findings: findingsOf(trip, read), wasRead: read.kind === 'read', breakdown };
  }
}

/** A class may refuse an object, but its hook may not hang or end PHP. */
export function outcomeOfRefusal(recipe: Recipe, refused: Refused): Outcome {
  const { stage, breakdown, why } = refused;
  const findings = stage === 'write' && breakdown ? [hookBreakdown(recipe.className, 'written', breakdown, why)] : [];
  return { recipe, written: refused, findings, wasRead: false, breakdown };
}

/** A codec's constructor is given only other codecs, since anything else may be a service that connects somewhere. */
async function codecRecipe(
  codec: PhpClass,
  application: Application,
  around: readonly PhpClass[] = [],
): Promise<Recipe | Obstacle> {
  if ((await application.find('MongoDB\\BSON\\Document')) instanceof Obstacle)
    return new Obstacle('A codec needs ext-mongodb 1.16 or later. Name a PHP that has it with --php.');
  const operation = codec.construction;
  const obstacle = (need: string): Obstacle => new Obstacle(`${codec.name} needs ${need}.`, factoryAdvice(codec.name));
  if (!operation) return obstacle('a constructor that may be called');
  const args: (Recipe | undefined)[] = [];
  for (const { name, type, isOptional } of operation.parameters) {
    const className = type.find((member) => member.kind === 'class')?.name;
    const other = className === undefined || isOptional ? undefined : await application.find(className);
    const isCodec = other && !(other instanceof Obstacle) && isA(other.declared, 'MongoDB\\Codec\\Codec');
    const argument =
      isCodec && !around.includes(other) ? await codecRecipe(other, application, [...around, codec]) : undefined;
    if (argument instanceof Obstacle) return argument;
    if (!argument && !isOptional) return obstacle(className ? `a ${className}` : `a value for $${name}`);
    args.push(argument);
  }
  return { kind: 'object', className: codec.name, calls: [{ operation, args }] };
}

async function decodedClassOf(codec: PhpClass, application: Application): Promise<PhpClass | Obstacle> {
  const name = codec.decodedClass();
  return name === undefined
    ? new Obstacle(`${codec.name}::decode() does not say which class it returns. Declare that as its return type.`)
    : application.find(name);
}
