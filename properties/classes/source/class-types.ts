import { phpSource } from '../../show/php-source.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { shortName, type DeclaredClass, type DeclaredVariable, type Docblock, type Signature } from './declarations.js';
import { documentedType, tagTexts } from './docblock.js';
import { isSameName } from './names.js';
import { parseType } from './parse-type.js';
import { refined, UNKNOWN, type PhpType } from './php-type.js';
import type { SourceFiles } from './source-files.js';

const TYPED_DEFAULTS = ['bool', 'int', 'float', 'string', 'array'];

/** Joins what a class's declarations and its docblocks say of each type. */
export class ClassTypes {
  constructor(
    private readonly declared: DeclaredClass,
    private readonly files: SourceFiles,
  ) {}

  /** `ofProperty` is what the property that it ends in says of it. */
  ofParameter(parameter: DeclaredVariable, signature: Signature, ofProperty: PhpType): PhpType {
    const resolve = this.#resolver(signature.doc, signature.class);
    return typeOf(
      parameter,
      [documentedType(signature.doc.text, 'param', resolve, parameter.name), ofProperty],
      resolve,
    );
  }

  /** The `T` of `@implements DocumentCodec<T>`. */
  ofCodec(): PhpType {
    const { doc } = this.declared;
    return tagTexts(doc.text, 'implements')
      .flatMap((text) => /Codec<\s*([^\s,>]+)\s*>/.exec(text)?.[1] ?? [])
      .flatMap((text) => parseType(text, this.#resolver(doc)).type);
  }

  ofProperty(property: DeclaredVariable, doc: Docblock): PhpType {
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

  ofResult(method: Signature): PhpType {
    const resolve = this.#resolver(method.doc, method.class);
    const declared = { name: '', type: method.returnType, defaultType: null };
    return typeOf(declared, [documentedType(method.doc.text, 'return', resolve)], resolve);
  }

  /** `aliases` are those whose definitions are being read. */
  #resolver(doc: Docblock, self: string | null = this.declared.name, aliases: readonly string[] = []): Resolver {
    const own = this.declared.doc;
    return (name, isDeclared) => {
      if (/^(static|self|\$this)$/.test(name))
        return [{ kind: 'class', name: (name === 'self' && self) || this.declared.name }];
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
    const isOwn = ['self', 'static', shortName(this.declared.name)].includes(shortName(owner));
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
