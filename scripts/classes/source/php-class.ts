import { phpSource } from '../../../properties/show/php-source.js';
import { phpString } from '../../../properties/show/php-literals.js';
import { integerKey } from '../../../reference/php-array.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { someValue, type ObjectValue, type Value } from '../../../vectors/value.js';
import {
  hasHooks,
  shortName,
  type DeclaredClass,
  type DeclaredVariable,
  type Docblock,
  type Signature,
} from './declarations.js';
import { documentedType, tagTexts } from './docblock.js';
import { isPluralOf, isSameName } from './names.js';
import { parseType } from './parse-type.js';
import { isVague, listOf, nativeOf, refined, UNKNOWN, type Member, type PhpType } from './php-type.js';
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

/** No other method is ever called, since it may be `delete()` or `send()`. Nor is `withdraw()` or `address()`. */
const CALLED_METHOD = /^(set|with|without|add|remove)(?=[A-Z\d_]|$)_?(.*)/;
const MAX_CONSTANTS = 30;
const VERBS = ['set', 'add', 'remove'];
const TYPED_DEFAULTS = ['bool', 'int', 'float', 'string', 'array'];

/** A class of the application, with the types that its declarations and docblocks give together. */
export class PhpClass {
  readonly name: string;
  readonly propertyTypes: ReadonlyMap<string, PhpType>;
  /** Undefined if it has neither a constructor that may be called nor a factory. */
  readonly construction: Operation | undefined;
  /** In the order in which a recipe takes them. */
  readonly steps: readonly Operation[];
  readonly #keyedByStrings = new Set<string>();

  constructor(
    readonly declared: DeclaredClass,
    private readonly files: SourceFiles,
  ) {
    this.name = declared.name;
    this.propertyTypes = new Map(declared.properties.map((each) => [each.name, this.#propertyType(each, each.doc)]));
    this.construction = this.#construction();
    // A library's class may be a service, whose remove() deletes files.
    const isLibrarys = /[\\/]vendor[\\/]/.test(files.withOwnPaths(declared.doc.file).replace(/^/, '/'));
    const steps = isLibrarys && !hasHooks(declared) ? [] : [...this.#assignments(), ...this.#calls()];
    this.steps = steps
      .filter(({ parameters }) => !parameters.some(({ topic }) => Object.hasOwn(declared.settings.ignore, topic)))
      .sort((a, b) => VERBS.indexOf(a.verb) - VERBS.indexOf(b.verb));
  }

  get parameters(): Parameter[] {
    return [this.construction, ...this.steps].flatMap((operation) => operation?.parameters ?? []);
  }

  /** Whether an argument of a recipe most likely ends in this property. */
  isGiven(property: string): boolean {
    return this.parameters.some(({ topic }) => topic === property);
  }

  /** Whether neither the property nor a parameter for it says what it holds. */
  isVague(property: string): boolean {
    const given = this.parameters.filter(({ topic }) => topic === property).map(({ type }) => type);
    return [this.propertyTypes.get(property) ?? UNKNOWN, ...given].every(isVague);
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
    const { methods, doc } = this.declared;
    const decode = methods.find(({ name }) => name.toLowerCase() === 'decode');
    const generic = tagTexts(doc.text, 'implements').flatMap((text) => /Codec<\s*([^\s,>]+)\s*>/.exec(text)?.[1] ?? []);
    const members = [
      ...(decode ? this.#returnType(decode) : []),
      ...generic.flatMap((text) => parseType(text, this.#resolver(doc)).type),
    ];
    return members.find((member) => member.kind === 'class')?.name;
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
      const [, prefix, noun = ''] = CALLED_METHOD.exec(method.name) ?? [];
      // A bare remove() most likely deletes the object from its collection.
      if (!prefix || (noun === '' && method.parameters.length === 0)) return [];
      const verb = prefix === 'without' ? 'remove' : prefix === 'add' || prefix === 'remove' ? prefix : 'set';
      const returned = this.#returnType(method);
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
    const resolve = this.#resolver(signature.doc, signature.class);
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
      const sources = [
        documentedType(signature.doc.text, 'param', resolve, name),
        isElement || isVariadic ? (isLast ? elementsOf(ofProperty) : UNKNOWN) : ofProperty,
      ];
      const type = this.#examples(name, topic) ?? this.#withConstants(typeOf(parameter, sources, resolve));
      const isOptional = parameter.isOptional && mayOmit;
      return { name, topic, isVariadic, isOptional, type: isVariadic ? [listOf(type)] : type };
    });
  }

  #propertyType(property: DeclaredVariable, doc: Docblock): PhpType {
    const resolve = this.#resolver(doc);
    const { construct, methods } = this.declared;
    const getter = methods.find(({ name }) => /^get/.test(name) && isSameName(name.slice(3), property.name));
    const fromTag = (method: Signature | null | undefined, tag: string, variable?: string): PhpType =>
      method ? documentedType(method.doc.text, tag, this.#resolver(method.doc, method.class), variable) : UNKNOWN;
    const sources = [
      documentedType(doc.text, 'var', resolve),
      // Only for an array's elements: a constructor or a getter may well convert.
      ...[fromTag(construct, 'param', property.name), fromTag(getter, 'return')].filter(() =>
        /\barray\b/.test(`${property.type} ${property.defaultType ?? ''}`),
      ),
    ];
    return typeOf(property, sources, resolve);
  }

  #returnType(method: Signature): PhpType {
    const resolve = this.#resolver(method.doc, method.class);
    const declared = { name: '', type: method.returnType, defaultType: null };
    return typeOf(declared, [documentedType(method.doc.text, 'return', resolve)], resolve);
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
      return { kind: 'literal', native: nativeOfValue(value), code: isPlain ? phpSource(value) : inSettings };
    });
  }

  /** `aliases` are those whose definitions are being read. */
  #resolver(doc: Docblock, self: string | null = this.name, aliases: readonly string[] = []): Resolver {
    const own = this.declared.doc;
    return (name, isDeclared) => {
      if (/^(static|self|\$this)$/.test(name)) return [{ kind: 'class', name: (name === 'self' && self) || this.name }];
      if (isDeclared) return [{ kind: 'class', name }];
      if (name.includes('::')) return this.#constantsLike(name);
      const namedIn = (text: string, tag: string): string | undefined =>
        tagTexts(text, tag).find((each) => each.split(/[\s=]/, 1)[0] === name);
      const definition = aliases.includes(name) ? undefined : namedIn(own.text, 'type')?.replace(/^[^\s=]+[\s=]*/, '');
      if (definition) return parseType(definition, this.#resolver(own, self, [...aliases, name])).type;
      const isOpen = ['template', 'covariant', 'type', 'import-type'].some(
        (tag) => namedIn(own.text, tag) ?? namedIn(doc.text, tag),
      );
      return isOpen ? UNKNOWN : [{ kind: 'class', name: this.files.resolve(name, doc) }];
    };
  }

  /** The class's own constants that fit a name such as `self::STATE_*`. */
  #constantsLike(text: string): PhpType {
    const [owner = '', name = ''] = text.split('::');
    const isOwn = ['self', 'static', shortName(this.name)].includes(shortName(owner));
    const pattern = new RegExp(`^${name.replaceAll('*', '.*')}$`);
    const values = this.declared.constants
      .filter(([each]) => isOwn && pattern.test(each))
      .map(([, json]) => readNotation(json));
    return values.length > 0
      ? values.map((value) => ({ kind: 'literal', native: value.kind, code: phpSource(value) }))
      : UNKNOWN;
  }
}

/** A name in a declaration is full already, and one in a docblock is not. */
type Resolver = (name: string, isDeclared?: boolean) => PhpType;

/** The declared type, refined by each source in turn, and last by the type of the default value. */
function typeOf({ type, defaultType }: DeclaredVariable, sources: readonly PhpType[], resolve: Resolver): PhpType {
  const parse = (text: string): PhpType => parseType(text, (name) => resolve(name, true)).type;
  const ofDefault = type === '' && defaultType !== null && TYPED_DEFAULTS.includes(defaultType) ? defaultType : '';
  return [...sources, parse(ofDefault)].reduce(refined, parse(type));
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
