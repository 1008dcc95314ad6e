import { integerKey } from '../../../reference/php-array.js';
import type { ObjectValue } from '../../../vectors/value.js';
import { ClassTypes } from './class-types.js';
import { hasHooks, isDocumentCodec, methodOf } from './declarations.js';
import type { DeclaredClass, Lookup, Method, Signature } from './declarations.js';
import { Methods } from './methods.js';
import { Operations, type Operation, type Parameter } from './operations.js';
import { classesIn, isNullable, isVague, nativeOf, UNKNOWN, type Member, type PhpType } from './php-type.js';
import type { SourceFiles } from './source-files.js';
import { TypeNames } from './type-names.js';

export interface Surroundings {
  readonly files: SourceFiles;
  readonly lookup: Lookup;
  readonly isSandboxed: boolean;
}

/** A class of the application, and what a recipe may do with it. */
export class PhpClass {
  readonly name: string;
  readonly propertyTypes: ReadonlyMap<string, PhpType>;
  readonly makers: readonly Operation[];
  readonly steps: readonly Operation[];
  /** Those that would run the class's code, and are not allowed to because there is no sandbox. */
  readonly forbidden: readonly Operation[];
  /** Those of all the above, and of the constructor. */
  readonly parameters: readonly Parameter[];
  /** For a DocumentCodec, the class that it says it decodes. */
  readonly decodedClass: string | undefined;
  readonly #methods: Methods;
  readonly #keyedByStrings = new Set<string>();

  /** `typeArguments` are those of `Listing<Tag>`. */
  constructor(
    readonly declared: DeclaredClass,
    readonly typeArguments: readonly PhpType[],
    { files, lookup, isSandboxed }: Surroundings,
  ) {
    this.name = declared.name;
    const types = new ClassTypes(declared, new TypeNames(declared, typeArguments, files, lookup), lookup);
    this.propertyTypes = new Map(declared.properties.map((each) => [each.name, types.ofProperty(each)]));
    this.#methods = new Methods(declared, types, files, lookup);
    const operations = new Operations(declared, this.propertyTypes, types, this.#methods);
    const [makers, steps] = [operations.makers(), operations.steps()];
    const isAllowed = (operation: Operation): boolean =>
      isSandboxed || !this.#runsMethod(operation) || declared.settings.methods.includes(operation.name);
    [this.makers, this.steps] = [makers.filter(isAllowed), steps.filter(isAllowed)];
    this.forbidden = [...makers, ...steps].filter((operation) => !isAllowed(operation));
    this.parameters = [operations.construction(), ...makers, ...steps].flatMap(({ parameters }) => parameters);
    const decode = isDocumentCodec(declared) ? methodOf(declared, 'decode') : undefined;
    this.decodedClass = decode && classesIn([...types.ofResult(decode), ...types.ofCodec()])[0];
  }

  /** Any other class is checked as a part of the one that holds it. With type arguments, no check of its own meets it. */
  get isCheckedByItself(): boolean {
    return hasHooks(this.declared) && this.typeArguments.length === 0;
  }

  /** Those that the types of its properties name. An ignored property may be stored as a reference. */
  get heldClasses(): string[] {
    return this.comparedProperties.flatMap((name) => classesIn(this.propertyTypes.get(name) ?? []));
  }

  get comparedProperties(): string[] {
    const { properties, settings } = this.declared;
    return properties.flatMap(({ name, isVirtual }) => (isVirtual || Object.hasOwn(settings.ignore, name) ? [] : name));
  }

  /** Those that its own code expects to find without a value. */
  get optionalProperties(): string[] {
    return [...new Set(this.#methods.guardedProperties())];
  }

  get hookThatReads(): Signature | undefined {
    return methodOf(this.declared, 'bsonUnserialize');
  }

  /** Whether an argument of a recipe most likely ends in this property. */
  isGiven(property: string): boolean {
    return this.#typesGivenTo(property).length > 0;
  }

  /** Whether a caller may give it null, by a declared type. */
  takesNull(property: string): boolean {
    return this.#typesGivenTo(property).some(isNullable);
  }

  /** Whether a caller can give the property a value in another way than through the constructor. */
  isSetLater(property: string): boolean {
    return (
      [...this.steps, ...this.forbidden].some(({ sets }) => sets.includes(property)) ||
      this.methodsThatSet(property).length > 0
    );
  }

  /** The public ones, without the constructor and the hooks. */
  methodsThatSet(property: string): Method[] {
    return this.declared.methods.filter(
      (method) =>
        method.isPublic &&
        !/^(__construct|bson(un)?serialize)$/i.test(method.name) &&
        this.#methods.bodiesOf(method).some(({ sets }) => sets.includes(property)),
    );
  }

  /** Whether neither the property nor a parameter for it says what it holds. */
  isVague(property: string): boolean {
    return [this.propertyTypes.get(property) ?? UNKNOWN, ...this.#typesGivenTo(property)].every(isVague);
  }

  /** `T[]` counts as a list until an object shows that the class gives it strings as keys. So does a collection. */
  isList(property: string): boolean {
    const arrays = (this.propertyTypes.get(property) ?? []).filter(
      (member) => nativeOf(member) === 'array' || (member.kind === 'class' && member.arguments),
    );
    const isList = (member: Member): boolean =>
      (member.kind === 'list' && member.isStrict) ||
      (!isVague([member]) && !this.#keyedByStrings.has(property) && member.kind !== 'shape' && !hasKeys(member));
    return arrays.length > 0 && arrays.every(isList);
  }

  /** Whether its type says that the keys matter, at any level of a list. */
  keepsKeys(property: string): boolean {
    const hasMap = (type: PhpType): boolean =>
      type.some((member) => hasKeys(member) || (member.kind === 'list' && hasMap(member.element)));
    return hasMap(this.propertyTypes.get(property) ?? []);
  }

  observe({ entries }: ObjectValue): void {
    for (const [property, value] of entries) {
      const array = value.kind === 'object' ? value.data : value;
      if (array?.kind === 'array' && array.entries.some(([key]) => integerKey(key) === undefined))
        this.#keyedByStrings.add(property);
    }
  }

  #typesGivenTo(name: string): PhpType[] {
    return this.parameters.filter(({ property }) => property === name).map(({ type }) => type);
  }

  #runsMethod({ form, name }: Operation): boolean {
    if (form === 'assign') return this.declared.properties.some((each) => each.name === name && each.hasSetHook);
    return form !== 'new' && form !== 'factory';
  }
}

/** `array<int, T>` says that its keys matter. `Collection<int, T>` is how a list is written there. */
function hasKeys(member: Member): boolean {
  const [key = [], value] = (member.kind === 'class' && member.arguments) || [];
  return member.kind === 'map' || (!!value && key.every((each) => nativeOf(each) === 'string'));
}
