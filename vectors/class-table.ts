import { isDeepStrictEqual } from 'node:util';
import { lookupKey, type InterfaceName } from '../reference/classes.js';
import { HOOK_EXCEPTION } from './exchange.js';
import { InputError } from './input-error.js';
import { readPackageJson } from './package-files.js';

export type Visibility = 'public' | 'protected' | 'private';
export type EnumBacking = string | number | { readonly $int: string } | null;

export type Modifier = 'readonly' | 'static' | 'promoted' | 'private(set)' | 'hooked' | 'virtual';

/** A PHP class as data, as `start` declares it to an adapter. */
export interface ClassDeclaration {
  readonly name: string;
  readonly kind?: 'class' | 'abstract' | 'interface' | 'trait' | 'enum';
  readonly extends?: string;
  readonly implements?: readonly InterfaceName[];
  readonly properties?: readonly (readonly [string, Visibility, Modifier?])[];
  readonly throws?: boolean;
  readonly cases?: readonly (readonly [string, EnumBacking])[];
  /** The feature that an adapter needs to be told of this class. The fields below go with it. */
  readonly needs?: 'php-classes' | 'property-hooks' | 'endless-hooks';
  /** The name stands for this class of PHP's own. */
  readonly is?: string;
  /** Interfaces and methods that have no bearing on BSON. */
  readonly decoys?: readonly string[];
  readonly construct?: 'private' | 'arguments';
  /** It is declared only when an autoloader is asked for it. */
  readonly autoload?: boolean;
  /** What its hooks throw, in place of DomainException. */
  readonly exception?: string;
  /** Its `bsonSerialize()` returns `['a' => a new instance]`. */
  readonly endless?: boolean;
}

/** A class with all that it inherits. */
export interface ClassInfo {
  readonly name: string;
  readonly kind: NonNullable<ClassDeclaration['kind']>;
  readonly declaration: ClassDeclaration;
  readonly parent: ClassInfo | undefined;
  readonly interfaces: ReadonlySet<InterfaceName>;
  /** In PHP's order: the parent's first. */
  readonly properties: ReadonlyMap<string, Visibility>;
  readonly isStdClass: boolean;
  readonly throws: boolean;
  /** What its hooks throw, if they do. */
  readonly exception: string;
}

const IDENTIFIER = '[A-Za-z_\\u00a0-\\u{10ffff}][\\w\\u00a0-\\u{10ffff}]*';
const MEMBER_NAME = new RegExp(`^${IDENTIFIER}$`, 'u');
const CLASS_NAME = new RegExp(`^${IDENTIFIER}(\\\\${IDENTIFIER})*$`, 'u');

/** What PHP refuses as the name of a class. */
const RESERVED_WORDS = new Set(
  `abstract and array as bool break callable case catch class clone const continue declare default die do echo else
  elseif empty enddeclare endfor endforeach endif endswitch endwhile eval exit extends false final finally float fn for
  foreach function global goto if implements include include_once instanceof insteadof int interface isset iterable list
  match mixed namespace never new null object or parent print private protected public readonly require require_once
  return self static string switch throw trait true try unset use var void while xor yield`.split(/\s+/),
);

/** The classes of a run. Every name in it is a PHP identifier, so it is safe to write into PHP source. */
export class ClassTable {
  readonly #byKey = new Map<string, ClassInfo>();
  readonly #byName = new Map<string, ClassInfo>();

  constructor(declarations: readonly ClassDeclaration[]) {
    this.#add({ name: 'stdClass' });
    for (const declaration of declarations) this.#add(declaration);
  }

  /** Parents first, without stdClass. */
  get declarations(): ClassDeclaration[] {
    return [...this.#byName.values()].slice(1).map((info) => info.declaration);
  }

  with(declarations: readonly ClassDeclaration[]): ClassTable {
    return new ClassTable([...this.declarations, ...declarations]);
  }

  /** Finds a class as PHP does, whatever the case and with or without a leading backslash. */
  find(name: string): ClassInfo | undefined {
    return this.#byName.get(name) ?? this.#byKey.get(lookupKey(name));
  }

  get(name: string): ClassInfo {
    const info = this.find(name);
    if (!info) throw new InputError(`class ${JSON.stringify(name)} is not declared`);
    return info;
  }

  implements(name: string, wanted: InterfaceName): boolean {
    return this.find(name)?.interfaces.has(wanted) ?? false;
  }

  #add(declaration: ClassDeclaration): void {
    const { name } = declaration;
    checkNames(declaration);
    checkNothingIsDropped(declaration);
    const existing = this.find(name);
    if (existing && isDeepStrictEqual(existing.declaration, declaration)) return;
    if (existing) throw new InputError(`class ${name} is already declared in another way; give yours another name`);
    const parent = declaration.extends === undefined ? undefined : this.find(declaration.extends);
    if (declaration.extends !== undefined && !parent) {
      throw new InputError(
        `class ${name} extends ${JSON.stringify(declaration.extends)}, which is not declared before it`,
      );
    }
    const interfaces = new Set([...(parent?.interfaces ?? []), ...(declaration.implements ?? [])]);
    if (interfaces.has('Persistable')) interfaces.add('Serializable').add('Unserializable');
    const info: ClassInfo = {
      name,
      kind: declaration.kind ?? 'class',
      declaration,
      parent,
      interfaces,
      properties: new Map([...(parent?.properties ?? []), ...instanceProperties(declaration)]),
      isStdClass: name === 'stdClass' || (parent?.isStdClass ?? false),
      throws: declaration.throws ?? parent?.throws ?? false,
      exception: declaration.exception ?? parent?.exception ?? HOOK_EXCEPTION,
    };
    this.#byKey.set(lookupKey(name), info);
    this.#byName.set(name, info);
  }
}

function instanceProperties({ properties = [] }: ClassDeclaration): [string, Visibility][] {
  return properties
    .filter(([, , modifier]) => modifier !== 'static' && modifier !== 'virtual')
    .map(([name, visibility]) => [name, visibility]);
}

/** An adapter without the feature would be sent the class, and would overlook these fields. */
function checkNothingIsDropped({
  name,
  needs,
  is,
  decoys,
  construct,
  autoload,
  exception,
  endless,
  properties,
}: ClassDeclaration): void {
  if (endless && needs !== 'endless-hooks')
    throw new InputError(`class ${name} is endless, so it needs "needs": "endless-hooks"`);
  if (
    !needs &&
    (is || decoys || construct || autoload || exception || properties?.some(([, , modifier]) => modifier))
  ) {
    throw new InputError(`class ${name} uses what only PHP has, so it needs "needs": "php-classes"`);
  }
}

function checkNames({ name, is, exception, properties = [], cases = [] }: ClassDeclaration): void {
  for (const each of [name, is ?? name, exception ?? name]) {
    if (!CLASS_NAME.test(each)) throw new InputError(`${JSON.stringify(each)} is not a PHP class name`);
  }
  if (RESERVED_WORDS.has(name.replace(/.*\\/, '').toLowerCase()))
    throw new InputError(`class ${name} is named with a reserved word of PHP`);
  for (const [member] of [...properties, ...cases]) {
    if (!MEMBER_NAME.test(member))
      throw new InputError(`${JSON.stringify(member)} in class ${name} is not a PHP identifier`);
  }
}

export function isPublic(info: ClassInfo, property: string): boolean {
  // PHP keeps names that start with a null byte for properties that aren't public.
  return (info.properties.get(property) ?? 'public') === 'public' && !property.startsWith('\0');
}

/** The value behind an enum case: null when the enum is not backed, undefined when there is no such case. */
export function enumBacking(info: ClassInfo, caseName: string): string | bigint | null | undefined {
  const backing = info.declaration.cases?.find(([name]) => name === caseName)?.[1];
  if (backing === undefined || backing === null || typeof backing === 'string') return backing;
  return BigInt(typeof backing === 'number' ? backing : backing.$int);
}

export const BUILT_IN_CLASSES = new ClassTable(
  (readPackageJson('vectors', 'classes.json') as { classes: ClassDeclaration[] }).classes,
);
