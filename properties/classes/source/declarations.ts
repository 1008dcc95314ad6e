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

export type TypeMap = Readonly<Record<string, unknown>>;

export interface ClassSettings {
  readonly factory: Signature | null;
  /** The class's own come first, and then its parents'. The values are in the notation. */
  readonly examples: readonly { readonly owner: string; readonly parameter: string; readonly values: unknown[] }[];
  readonly ignore: Readonly<Record<string, string>>;
  readonly typeMap: TypeMap | null;
  readonly embedded: boolean | null;
  readonly methods: readonly string[];
  readonly skip: string | null;
}

export interface DeclaredClass {
  readonly name: string;
  /** Parents and interfaces. */
  readonly ancestors: readonly string[];
  readonly isAbstract: boolean;
  readonly isInstantiable: boolean;
  /** Null unless it is an enum. */
  readonly cases: readonly string[] | null;
  readonly doc: Docblock;
  readonly construct: Signature | null;
  /** The public ones, without those that are static or PHP's own. */
  readonly methods: readonly Signature[];
  readonly properties: readonly DeclaredProperty[];
  /** The strings and ints among its constants, and in those that are arrays, in the notation. */
  readonly constants: readonly (readonly [name: string, value: unknown])[];
  readonly settings: ClassSettings;
}

export function isA({ name, ancestors }: DeclaredClass, other: string): boolean {
  return name === other || ancestors.includes(other);
}

/** Every Persistable has both. */
export function hasHooks(declared: DeclaredClass): boolean {
  return isA(declared, 'MongoDB\\BSON\\Serializable') && isA(declared, 'MongoDB\\BSON\\Unserializable');
}

export function isDocumentCodec(declared: DeclaredClass): boolean {
  return isA(declared, 'MongoDB\\Codec\\DocumentCodec');
}

export function shortName(className: string): string {
  return className.slice(className.lastIndexOf('\\') + 1);
}
