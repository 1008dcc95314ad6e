import { methodOf } from './declarations.js';
import type { DeclaredClass, DeclaredProperty, DeclaredVariable, Lookup, Signature } from './declarations.js';
import { documentedType, tagTexts } from './docblock.js';
import { isSameName } from './names.js';
import { parseType } from './parse-type.js';
import { elementsOf, refined, UNKNOWN, type PhpType } from './php-type.js';
import type { TypeNames } from './type-names.js';

const TYPED_DEFAULTS = ['bool', 'int', 'float', 'string', 'array'];

/** Joins what a class's declarations and its docblocks say of each type. */
export class ClassTypes {
  constructor(
    private readonly declared: DeclaredClass,
    private readonly names: TypeNames,
    private readonly lookup: Lookup,
  ) {}

  /** `ofProperty` is what the property that it ends in says of it. */
  ofParameter(index: number, signature: Signature, ofProperty: PhpType): PhpType {
    const documented = this.#withInherited(signature).map((each) =>
      this.#fromTag(each, 'param', each.parameters[index]?.name ?? ''),
    );
    return this.#typeOf(signature.parameters[index] as DeclaredVariable, signature.class, [...documented, ofProperty]);
  }

  /** The `T` of `@implements DocumentCodec<T>`. */
  ofCodec(): PhpType {
    const { doc, name } = this.declared;
    return tagTexts(doc.text, 'implements')
      .flatMap((text) => /Codec<\s*([^\s,>]+)\s*>/.exec(text)?.[1] ?? [])
      .flatMap((text) => parseType(text, this.names.inDocblock(doc, name)).type);
  }

  ofProperty(property: DeclaredProperty): PhpType {
    const { construct, methods } = this.declared;
    const getter = methods.find(({ name }) => isSameName(name.replace(/^get/, ''), property.name));
    const sources = [
      documentedType(property.doc.text, 'var', this.names.inDocblock(property.doc, property.class)),
      // Only for the elements of an array or a collection: a constructor or a getter may well convert.
      ...[this.#fromTag(construct, 'param', property.name), this.#fromTag(getter, 'return')].filter(
        (type) => elementsOf(type).length > 0 && (property.type !== '' || property.defaultType === 'array'),
      ),
    ];
    return this.#typeOf(property, property.class, sources);
  }

  ofResult(method: Signature): PhpType {
    const documented = this.#withInherited(method).map((each) => this.#fromTag(each, 'return'));
    return this.#typeOf({ name: '', type: method.returnType, defaultType: null }, method.class, documented);
  }

  /** The method, and those that it implements or overrides. */
  #withInherited(signature: Signature): Signature[] {
    const ancestors = signature.name === '__construct' ? [] : this.declared.ancestors;
    return [
      signature,
      ...ancestors.flatMap((name) => this.lookup(name) ?? []).flatMap((each) => methodOf(each, signature.name) ?? []),
    ];
  }

  #fromTag(method: Signature | null | undefined, tag: string, variable?: string): PhpType {
    if (!method) return UNKNOWN;
    return documentedType(method.doc.text, tag, this.names.inDocblock(method.doc, method.class), variable);
  }

  /** The declared type, refined by each source in turn, and last by the type of the default value. */
  #typeOf({ type, defaultType }: DeclaredVariable, self: string | null, sources: readonly PhpType[]): PhpType {
    const parse = (text: string): PhpType => parseType(text, this.names.inDeclaration(self)).type;
    const ofDefault = type === '' && defaultType !== null && TYPED_DEFAULTS.includes(defaultType) ? defaultType : '';
    return [...sources, parse(ofDefault)].reduce(refined, parse(type));
  }
}
