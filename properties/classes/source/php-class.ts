import { phpString } from '../../show/php-literals.js';
import { phpSource } from '../../show/php-source.js';
import { integerKey } from '../../../reference/php-array.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { someValue, type ObjectValue, type Value } from '../../../vectors/value.js';
import { ClassTypes } from './class-types.js';
import { hasHooks, type DeclaredClass, type Signature } from './declarations.js';
import { isPluralOf, isSameName } from './names.js';
import { classesIn, isNullable, isVague, listOf, nativeOf, UNKNOWN, type Member, type PhpType } from './php-type.js';
import type { SourceFiles } from './source-files.js';

export interface Parameter {
  readonly name: string;
  readonly type: PhpType;
  readonly isOptional: boolean;
  /** Its type is then that of the list of all its arguments. */
  readonly isVariadic: boolean;
  /** The property that it most likely ends in, or else its own name. */
  readonly topic: string;
}

/** One thing that a recipe can do. */
export interface Operation {
  readonly verb: 'construct' | 'set' | 'add' | 'remove';
  /** After `replace`, the method's result takes the object's place, as an immutable class needs. */
  readonly form: 'new' | 'factory' | 'assign' | 'call' | 'replace';
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

/** The names of methods that change an object, which `withdraw()` and `address()` are not. */
const CALLED_METHOD = /^(set|with|without|add|remove)(?=[A-Z\d_]|$)_?(.*)/;
const ASSIGNMENT = /->([\p{L}\d_]+)\s*(?:\[[^;\]]*\]\s*)*(?:\?\?|[-+*.])?=(?![=>])/gu;
const MAX_CONSTANTS = 30;
/** A longer one would fill the report. */
const MAX_EXAMPLE = 1000;
const VERBS = ['set', 'add', 'remove'];

/** A class of the application, and what a recipe may do with it. */
export class PhpClass {
  readonly name: string;
  readonly propertyTypes: ReadonlyMap<string, PhpType>;
  /** Undefined if it has neither a constructor that may be called nor a factory. */
  readonly construction: Operation | undefined;
  /** In the order in which a recipe takes them. */
  readonly steps: readonly Operation[];
  /** Those that would run the class's code, and are not allowed to because there is no sandbox. */
  readonly forbiddenSteps: readonly Operation[];
  readonly #types: ClassTypes;
  readonly #keyedByStrings = new Set<string>();

  constructor(
    readonly declared: DeclaredClass,
    private readonly files: SourceFiles,
    isSandboxed: boolean,
  ) {
    this.name = declared.name;
    this.#types = new ClassTypes(declared, files);
    this.propertyTypes = new Map(
      declared.properties.map((each) => [each.name, this.#types.ofProperty(each, each.doc)]),
    );
    this.construction = this.#construction();
    // What the setters of a library's class keep, such as a date's locale, is no data of the application's.
    const isLibrarys = /[\\/]vendor[\\/]/.test(files.withOwnPaths(declared.doc.file).replace(/^/, '/'));
    const steps = (isLibrarys && !hasHooks(declared) ? [] : [...this.#assignments(), ...this.#calls()])
      .filter(({ parameters }) => !parameters.some(({ topic }) => Object.hasOwn(declared.settings.ignore, topic)))
      .sort((a, b) => VERBS.indexOf(a.verb) - VERBS.indexOf(b.verb));
    const runsCode = ({ form, name }: Operation): boolean =>
      form !== 'assign' || declared.properties.some((each) => each.name === name && each.hasSetHook);
    this.steps = steps.filter(
      (step) => isSandboxed || !runsCode(step) || declared.settings.methods.includes(step.name),
    );
    this.forbiddenSteps = steps.filter((step) => !this.steps.includes(step));
  }

  /** Those that the types of its properties name. An ignored property may be stored as a reference. */
  get heldClasses(): string[] {
    const { ignore } = this.declared.settings;
    return [...this.propertyTypes].flatMap(([name, type]) => (Object.hasOwn(ignore, name) ? [] : classesIn(type)));
  }

  get hookThatReads(): Signature | undefined {
    return this.declared.methods.find(({ name }) => name.toLowerCase() === 'bsonunserialize');
  }

  get parameters(): Parameter[] {
    return [this.construction, ...this.steps].flatMap((operation) => operation?.parameters ?? []);
  }

  /** Whether an argument of a recipe most likely ends in this property. */
  isGiven(property: string): boolean {
    return this.#typesGivenTo(property).length > 0;
  }

  /** Whether a caller may give it null, by a declared type. */
  takesNull(property: string): boolean {
    return this.#typesGivenTo(property).some(isNullable);
  }

  /** Whether a caller can give the property a value once the object is built, by whichever method. */
  isSetLater(property: string): boolean {
    const { properties, methods } = this.declared;
    return (
      this.steps.some((step) => isFor(step, property)) ||
      properties.some(({ name, isAssignable }) => name === property && isAssignable) ||
      methods.some(
        (method) => !/^(__construct|bson(un)?serialize)$/i.test(method.name) && this.#assigns(method, property),
      )
    );
  }

  /** A property that has no value of a caller's if this step is left out. */
  propertyOnlySetBy(step: Operation): string | undefined {
    const method = this.declared.methods.find(({ name }) => name === step.name);
    return [...this.propertyTypes.keys()].find(
      (property) =>
        (isFor(step, property) || (method && this.#assigns(method, property))) &&
        !Object.hasOwn(this.declared.settings.ignore, property) &&
        ![this.construction, ...this.steps].some((other) => other !== step && isFor(other, property)),
    );
  }

  /** Whether neither the property nor a parameter for it says what it holds. */
  isVague(property: string): boolean {
    return [this.propertyTypes.get(property) ?? UNKNOWN, ...this.#typesGivenTo(property)].every(isVague);
  }

  /** `T[]` counts as a list until an object shows that the class gives it strings as keys. */
  isList(property: string): boolean {
    const arrays = (this.propertyTypes.get(property) ?? []).filter((member) => nativeOf(member) === 'array');
    const isList = (member: Member): boolean =>
      member.kind === 'list' && (member.isStrict || !(isVague([member]) || this.#keyedByStrings.has(property)));
    return arrays.length > 0 && arrays.every(isList);
  }

  observe({ entries }: ObjectValue): void {
    for (const [property, value] of entries)
      if (value.kind === 'array' && value.entries.some(([key]) => integerKey(key) === undefined))
        this.#keyedByStrings.add(property);
  }

  /** For a DocumentCodec, the class that it says it decodes. */
  decodedClass(): string | undefined {
    const decode = this.declared.methods.find(({ name }) => name.toLowerCase() === 'decode');
    const members = [...(decode ? this.#types.ofResult(decode) : []), ...this.#types.ofCodec()];
    return members.find((member) => member.kind === 'class')?.name;
  }

  #typesGivenTo(property: string): PhpType[] {
    return this.parameters.filter(({ topic }) => topic === property).map(({ type }) => type);
  }

  #assigns({ doc, lastLine }: Signature, property: string): boolean {
    const source = this.files
      .linesOf(doc.file)
      .slice(doc.line - 1, lastLine)
      .join('\n');
    return [...source.matchAll(ASSIGNMENT)].some(([, name]) => name === property);
  }

  #construction(): Operation | undefined {
    const { construct, isInstantiable, settings } = this.declared;
    const operation = { verb: 'construct', name: this.name } as const;
    if (settings.factory) return { ...operation, form: 'factory', parameters: this.#parameters(settings.factory) };
    if (!isInstantiable) return undefined;
    const parameters = construct ? this.#parameters(construct) : [];
    if (construct?.doc.file !== '') return { ...operation, form: 'new', parameters };
    // PHP's own constructors open files and connections. Those that need no argument, as ArrayObject's, do not.
    if (parameters.some(({ isOptional }) => !isOptional)) return undefined;
    return { ...operation, form: 'new', parameters: parameters.slice(0, 1) };
  }

  #assignments(): Operation[] {
    return this.declared.properties
      .filter(({ isAssignable }) => isAssignable)
      .map(({ name }) => {
        const type = this.#examples(name, name) ?? this.propertyTypes.get(name) ?? UNKNOWN;
        const parameter = { name, type, topic: name, isOptional: false, isVariadic: false };
        return { verb: 'set', form: 'assign', name, parameters: [parameter] };
      });
  }

  #calls(): Operation[] {
    return this.declared.methods.flatMap((method): Operation[] => {
      const [, prefix = '', noun = ''] = CALLED_METHOD.exec(method.name) ?? [];
      // A bare remove() most likely deletes the object from its collection.
      const isChange = prefix !== '' && (noun !== '' || method.parameters.length > 0);
      if (!isChange && !this.declared.settings.methods.includes(method.name)) return [];
      const verb = prefix === 'without' ? 'remove' : prefix === 'add' || prefix === 'remove' ? prefix : 'set';
      const returned = this.#types.ofResult(method);
      const returnsOne = returned.every(
        (member) => member.kind === 'class' && [this.name, ...this.declared.ancestors].includes(member.name),
      );
      const replaces = returnsOne || (prefix.startsWith('with') && returned.every(({ kind }) => kind === 'unknown'));
      const parameters = this.#parameters(method, noun);
      return [{ verb, form: replaces ? 'replace' : 'call', name: method.name, parameters }];
    });
  }

  /** The noun is the rest of a method's name, such as `Tag` in `addTag()`. */
  #parameters(signature: Signature, noun?: string): Parameter[] {
    const properties = [...this.propertyTypes.keys()];
    // No argument may have a name before a variadic one, so none is left out there.
    const mayOmit = !signature.parameters.some(({ isVariadic }) => isVariadic);
    return signature.parameters.map((parameter) => {
      const { name, isVariadic } = parameter;
      const names = noun && signature.parameters.length === 1 ? [noun, name] : [name];
      const named = names.flatMap((each) => properties.filter((property) => isSameName(property, each)))[0];
      const plural = noun ? properties.find((property) => isPluralOf(property, noun)) : undefined;
      const isElement = plural !== undefined && plural !== named;
      const topic = (isElement ? plural : named) ?? name;
      const ofProperty = this.propertyTypes.get(topic) ?? UNKNOWN;
      const isLast = parameter === signature.parameters.at(-1);
      const held = isElement || isVariadic ? (isLast ? elementsOf(ofProperty) : UNKNOWN) : ofProperty;
      const type =
        this.#examples(name, topic) ?? this.#withConstants(this.#types.ofParameter(parameter, signature, held));
      const isOptional = parameter.isOptional && mayOmit;
      return { name, topic, isVariadic, isOptional, type: isVariadic ? [listOf(type)] : type };
    });
  }

  #withConstants(type: PhpType): PhpType {
    const values = this.declared.constants.slice(0, MAX_CONSTANTS).map(([, json]) => readNotation(json));
    return type.map((member) =>
      member.kind === 'scalar'
        ? { ...member, constants: values.filter(({ kind }) => kind === nativeOf(member)).map(phpSource) }
        : member,
    );
  }

  #examples(name: string, topic: string): PhpType | undefined {
    const found = this.declared.settings.examples.find(({ parameter }) => parameter === name || parameter === topic);
    return found?.values.map((json, index): Member => {
      const value = readNotation(json);
      const isPlain = !someValue(value, ({ kind }) => !/^(null|bool|int|float|string|array)$/.test(kind));
      const inSettings = `$settings[\\${found.owner}::class]['examples'][${phpString(found.parameter)}][${index}]`;
      const source = isPlain ? phpSource(value) : inSettings;
      return { kind: 'literal', native: nativeOfValue(value), code: source.length > MAX_EXAMPLE ? inSettings : source };
    });
  }
}

function isFor(operation: Operation | undefined, property: string): boolean {
  return !!operation?.parameters.some(({ topic }) => topic === property);
}

function elementsOf(type: PhpType): PhpType {
  const elements = type.flatMap((each) =>
    each.kind === 'list' ? each.element : each.kind === 'map' ? each.value : [],
  );
  return elements.length > 0 ? elements : UNKNOWN;
}

function nativeOfValue({ kind }: Value): string {
  return /^(null|bool|int|float|string|array)$/.test(kind) ? kind : 'object';
}
