import { readNotation } from '../../../vectors/notation/read-notation.js';
import { someValue, type Value } from '../../../vectors/value.js';
import { phpString } from '../../show/php-literals.js';
import { phpSource } from '../../show/php-source.js';
import type { ClassTypes } from './class-types.js';
import { isLibrarysValue, type DeclaredClass, type Method, type Signature } from './declarations.js';
import { cluesIn } from './clues.js';
import type { Methods } from './methods.js';
import { isPluralOf, isSameName } from './names.js';
import { elementsOf, listOf, UNKNOWN, type Member, type PhpType } from './php-type.js';

export interface Parameter {
  readonly name: string;
  readonly type: PhpType;
  readonly isOptional: boolean;
  /** Its type is then that of the list of all its arguments. */
  readonly isVariadic: boolean;
  /** The one that it most likely ends in, as a whole or as an element. */
  readonly property?: string;
  readonly isElement?: boolean;
  /** The step seems to keep nothing of it, so one value will do. It may have much code of its own. */
  readonly isService?: boolean;
}

/** One thing that a recipe can do. The first three forms make an object, and the others are steps that change it. */
export interface Operation {
  /** After `replace`, the method's result takes the object's place, as an immutable class needs. */
  readonly form: 'new' | 'static' | 'factory' | 'assign' | 'call' | 'replace';
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** The properties that it seems to change, and to look at. */
  readonly sets: readonly string[];
  readonly reads: readonly string[];
}

/** A longer one would fill the report. */
const MAX_EXAMPLE = 1000;

/** Finds the ways to make an object of a class, and to change one. */
export class Operations {
  readonly #clues: readonly (string | number)[];

  constructor(
    private readonly declared: DeclaredClass,
    private readonly propertyTypes: ReadonlyMap<string, PhpType>,
    private readonly types: ClassTypes,
    private readonly methods: Methods,
  ) {
    this.#clues = cluesIn(declared, methods);
  }

  /** Even if it is private. */
  construction(): Operation {
    const { construct, name } = this.declared;
    const parameters = construct ? this.#parameters(construct) : [];
    return { form: 'new', name, parameters, sets: parameters.flatMap(({ property }) => property ?? []), reads: [] };
  }

  makers(): Operation[] {
    const { construct, isInstantiable, settings } = this.declared;
    const construction = this.construction();
    if (settings.factory) return [{ ...construction, form: 'factory', parameters: this.#parameters(settings.factory) }];
    const statics = this.#publicMethods(true)
      .filter((method) => this.methods.resultOf(method) === 'own' || settings.methods.includes(method.name))
      .map((method) => this.#ofMethod(method, 'static'));
    if (!isInstantiable) return isLibrarysValue(this.declared) ? plainest(statics) : statics;
    if (construct?.doc.file !== '')
      return isLibrarysValue(this.declared) ? plainest([construction, ...statics]) : [construction, ...statics];
    // PHP's own constructors open files and connections. Those that need no argument, as ArrayObject's, do not.
    const isHarmless = construction.parameters.every(({ isOptional }) => isOptional);
    const parameters = construction.parameters
      .slice(0, 1)
      .map((each) => ({ ...each, type: each.type.filter(({ kind }) => kind !== 'other') }));
    return [...(isHarmless ? [{ ...construction, parameters }] : []), ...statics];
  }

  steps(): Operation[] {
    const { properties, settings } = this.declared;
    if (isLibrarysValue(this.declared)) return [];
    const calls = this.#publicMethods(false).flatMap((method) => {
      const result = this.methods.resultOf(method);
      const mayChange = result === 'own' || (result === 'nothing' && this.methods.bodyOf(method).mayUseThis);
      if (!mayChange && !settings.methods.includes(method.name)) return [];
      return this.#ofMethod(method, result === 'own' ? 'replace' : 'call');
    });
    const isIgnored = (property = ''): boolean => Object.hasOwn(settings.ignore, property);
    return [
      ...properties.filter(({ isAssignable }) => isAssignable).map(({ name }) => this.#assignment(name)),
      ...calls,
    ].filter(
      ({ parameters, sets }) => !(parameters.some(({ property }) => isIgnored(property)) && sets.every(isIgnored)),
    );
  }

  #publicMethods(areStatic: boolean): Method[] {
    const { methods, settings } = this.declared;
    return methods.filter(
      ({ name, isPublic, isStatic, isPrescribed }) =>
        isPublic && isStatic === areStatic && (!isPrescribed || settings.methods.includes(name)),
    );
  }

  #assignment(name: string): Operation {
    const type = this.#examples(name, name) ?? this.#withClues(this.propertyTypes.get(name) ?? UNKNOWN);
    const parameter = { name, type, property: name, isOptional: false, isVariadic: false };
    return { form: 'assign', name, parameters: [parameter], sets: [name], reads: [] };
  }

  #ofMethod(method: Method, form: Operation['form']): Operation {
    const parameters = this.#parameters(method);
    const bodies = this.methods.bodiesOf(method);
    const reads = bodies.flatMap((body) => body.reads);
    // A new object gets from the method whatever it does not take over from the old one.
    const passed = bodies.some(({ constructs }) => constructs) ? this.construction().sets : [];
    const sets = [
      ...bodies.flatMap((body) => body.sets),
      ...passed.filter((property) => !reads.includes(property)),
      ...parameters.flatMap(({ property }) => property ?? []),
    ];
    const isService = ({ name }: Parameter): boolean =>
      form === 'call' && sets.length === 0 && !bodies[0]?.passes.includes(name);
    return {
      form,
      name: method.name,
      parameters: parameters.map((each) => ({ ...each, isService: isService(each) })),
      sets: [...new Set(sets)],
      reads: [...new Set(reads)],
    };
  }

  #parameters(signature: Signature): Parameter[] {
    // No argument may have a name before a variadic one, so none is left out there.
    const mayOmit = !signature.parameters.some(({ isVariadic }) => isVariadic);
    return signature.parameters.map(({ name, isVariadic, isOptional }, index) => {
      const { property, isElement } = this.#destinationOf(name, signature);
      const ofProperty = this.propertyTypes.get(property ?? '') ?? UNKNOWN;
      const held = isElement || isVariadic ? elementsOf(ofProperty) : ofProperty;
      const type = this.#examples(name, property) ?? this.#withClues(this.types.ofParameter(index, signature, held));
      const parameter = { name, property, isElement, isVariadic, isOptional: isOptional && mayOmit };
      return { ...parameter, type: isVariadic ? [listOf(type)] : type };
    });
  }

  /** By the method's source, or else by names: `$tag` in `removeTag($tag)` is an element of `$tags`. */
  #destinationOf(name: string, signature: Signature): Pick<Parameter, 'property' | 'isElement'> {
    const stored = this.methods.bodyOf(signature).stores.get(name);
    if (stored && this.propertyTypes.has(stored.property)) return stored;
    const properties = [...this.propertyTypes.keys()];
    const noun = /^[a-z]+_?([A-Z_].*)/.exec(signature.name)?.[1] ?? '';
    const named = [...(signature.parameters.length === 1 ? [noun] : []), name]
      .map((each) => properties.find((property) => isSameName(property, each)))
      .find(Boolean);
    const isLast = name === signature.parameters.at(-1)?.name;
    const plural = noun && isLast ? properties.find((property) => isPluralOf(property, noun)) : undefined;
    return plural && plural !== named ? { property: plural, isElement: true } : { property: named };
  }

  #withClues(type: PhpType): PhpType {
    return type.map((member) => (member.kind === 'scalar' ? { ...member, clues: this.#clues } : member));
  }

  #examples(name: string, property: string | undefined): PhpType | undefined {
    const found = this.declared.settings.examples.find(({ parameter }) => parameter === name || parameter === property);
    return found?.values.map((json, index): Member => {
      const value = readNotation(json);
      const isPlain = !someValue(value, (each) => nativeOfValue(each) === 'object');
      const inSettings = `$settings[\\${found.owner}::class]['examples'][${phpString(found.parameter)}][${index}]`;
      const source = isPlain ? phpSource(value) : inSettings;
      return { kind: 'literal', native: nativeOfValue(value), code: source.length > MAX_EXAMPLE ? inSettings : source };
    });
  }
}

/**
 * The ways in which an application makes a library's value: from plain values, and with no options. A collection is
 * only constructed, since its static methods choose the elements themselves.
 */
function plainest(makers: readonly Operation[]): Operation[] {
  const plain = makers.flatMap((maker) => {
    const parameters = maker.parameters
      .filter(({ isOptional }, index) => index === 0 || !isOptional)
      .map((parameter) => ({ ...parameter, type: parameter.type.filter(({ kind }) => kind !== 'class') }));
    return parameters.some(({ type, isVariadic }) => type.length === 0 || isVariadic) ? [] : { ...maker, parameters };
  });
  const [first] = plain;
  const isOfCollection = first?.form === 'new' && elementsOf(first.parameters[0]?.type ?? []).length > 0;
  return plain.length === 0 ? makers.slice(0, 1) : isOfCollection ? [first] : plain;
}

function nativeOfValue({ kind }: Value): string {
  return /^(null|bool|int|float|string|array)$/.test(kind) ? kind : 'object';
}
