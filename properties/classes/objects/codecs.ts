import type { Application } from '../application.js';
import { factoryAdvice, Unusable } from '../unusable.js';
import { isA, isDocumentCodec } from '../source/declarations.js';
import type { PhpClass } from '../source/php-class.js';
import { phpCodeOf, type PhpCode, type Recipe } from './recipe.js';

/** The class of the objects that are stored, and the PHP that builds their codec unless they have hooks. */
export interface Conversion {
  readonly objectClass: PhpClass;
  readonly codec?: PhpCode;
}

/** For a class with hooks, or for a DocumentCodec. */
export async function conversionOf(phpClass: PhpClass, application: Application): Promise<Conversion | Unusable> {
  if (!isDocumentCodec(phpClass.declared)) return { objectClass: phpClass };
  const recipe = await codecRecipe(phpClass, application);
  if (recipe instanceof Unusable) return recipe;
  const objectClass = await decodedClassOf(phpClass, application);
  return objectClass instanceof Unusable ? objectClass : { objectClass, codec: phpCodeOf(recipe) };
}

/** A codec's constructor is given only other codecs, since anything else may be a service that connects somewhere. */
async function codecRecipe(
  codec: PhpClass,
  application: Application,
  around: readonly PhpClass[] = [],
): Promise<Recipe | Unusable> {
  if ((await application.find('MongoDB\\BSON\\Document')) instanceof Unusable)
    return new Unusable('A codec needs ext-mongodb 1.16 or later. Name a PHP that has it with --php.');
  const [operation] = codec.makers;
  const unusable = (need: string): Unusable => new Unusable(`${codec.name} needs ${need}.`, factoryAdvice(codec.name));
  if (!operation) return unusable('a constructor that may be called');
  const args: (Recipe | undefined)[] = [];
  for (const { name, type, isOptional } of operation.parameters) {
    const className = type.find((member) => member.kind === 'class')?.name;
    const other = className === undefined || isOptional ? undefined : await application.find(className);
    const isCodec = other && !(other instanceof Unusable) && isA(other.declared, 'MongoDB\\Codec\\Codec');
    const argument =
      isCodec && !around.includes(other) ? await codecRecipe(other, application, [...around, codec]) : undefined;
    if (argument instanceof Unusable) return argument;
    if (!argument && !isOptional) return unusable(className ? `a ${className}` : `a value for $${name}`);
    args.push(argument);
  }
  return { kind: 'object', className: codec.name, calls: [{ operation, args }] };
}

async function decodedClassOf(codec: PhpClass, application: Application): Promise<PhpClass | Unusable> {
  const name = codec.decodedClass;
  return name === undefined
    ? new Unusable(`${codec.name}::decode() does not say which class it returns. Declare that as its return type.`)
    : application.find(name);
}
