// What ../php/Reflector.php reports of a class. A type is text as PHP prints it, and empty if none is declared.

export interface Docblock {
  readonly text: string;
  /** Where it stands, which decides what its class names mean. The file is empty for PHP's own classes. */
  readonly file: string;
  readonly line: number;
}

export interface DeclaredVariable {
  readonly name: string;
  readonly type: string;
  readonly defaultType: string | null;
}

export interface DeclaredParameter extends DeclaredVariable {
  readonly isOptional: boolean;
  readonly isVariadic: boolean;
}

export interface DeclaredProperty extends DeclaredVariable {
  readonly isAssignable: boolean;
  readonly hasSetHook: boolean;
  /** It has only hooks, and holds nothing. */
  readonly isVirtual: boolean;
  /** The class or the trait that declares it. */
  readonly class: string;
  readonly doc: Docblock;
}

export interface Signature {
  readonly name: string;
  readonly class: string | null;
  readonly returnType: string;
  readonly doc: Docblock;
  readonly lastLine: number;
  readonly parameters: readonly DeclaredParameter[];
}

export interface Method extends Signature {
  readonly isPublic: boolean;
  readonly isStatic: boolean;
  /** It is magic, or one of an interface of PHP's own, as the hooks are. */
  readonly isPrescribed: boolean;
}

export type JsonTypeMap = Readonly<Record<string, unknown>>;

export interface ClassSettings {
  readonly factory: Signature | null;
  /** The class's own come first, and then its ancestors'. The values are in the notation. */
  readonly examples: readonly { readonly owner: string; readonly parameter: string; readonly values: unknown[] }[];
  readonly ignore: Readonly<Record<string, string>>;
  readonly typeMap: JsonTypeMap | null;
  readonly embedded: boolean | null;
  readonly methods: readonly string[];
  readonly skip: string | null;
}

export interface DeclaredClass {
  readonly name: string;
  /** Parents, interfaces and traits, the nearest first. */
  readonly ancestors: readonly string[];
  readonly isAbstract: boolean;
  /** It was installed, and is not the application's own. */
  readonly isLibrarys: boolean;
  readonly isInstantiable: boolean;
  /** Null unless it is an enum. */
  readonly cases: readonly string[] | null;
  /** Those of a backed enum, in the notation. */
  readonly caseValues: readonly unknown[];
  readonly doc: Docblock;
  readonly lastLine: number;
  readonly construct: Signature | null;
  /** Without PHP's own. */
  readonly methods: readonly Method[];
  readonly properties: readonly DeclaredProperty[];
  /** The values are in the notation. */
  readonly constants: readonly (readonly [name: string, value: unknown])[];
  readonly settings: ClassSettings;
}

/** Undefined for a class that is not there. */
export type Lookup = (name: string) => DeclaredClass | undefined;

export function methodOf({ methods }: DeclaredClass, name: string): Method | undefined {
  return methods.find((method) => method.name.toLowerCase() === name.toLowerCase());
}

export function isA({ name, ancestors }: DeclaredClass, other: string): boolean {
  return name === other || ancestors.includes(other);
}

/** Every Persistable has both. */
export function hasHooks(declared: DeclaredClass): boolean {
  return isA(declared, 'MongoDB\\BSON\\Serializable') && isA(declared, 'MongoDB\\BSON\\Unserializable');
}

/** Such as a UUID or a collection. What its setters keep, such as a date's locale, is no data of the application's. */
export function isLibrarysValue(declared: DeclaredClass | undefined): boolean {
  return !!declared?.isLibrarys && !hasHooks(declared);
}

export function isDocumentCodec(declared: DeclaredClass): boolean {
  return isA(declared, 'MongoDB\\Codec\\DocumentCodec');
}

export function shortName(className: string): string {
  return className.slice(className.lastIndexOf('\\') + 1);
}
