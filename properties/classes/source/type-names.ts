import { integerKey } from '../../../reference/php-array.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import type { Value } from '../../../vectors/value.js';
import { phpSource } from '../../show/php-source.js';
import type { DeclaredClass, Docblock, Lookup } from './declarations.js';
import { tagTexts } from './docblock.js';
import { parseType, stringLiteral, type Resolve } from './parse-type.js';
import { elementsOf, nativeOf, scalar, UNKNOWN, UNREAD, type Member, type PhpType } from './php-type.js';
import type { SourceFiles } from './source-files.js';

/** Says what the names in the docblocks of one class stand for. */
export class TypeNames {
  /** The arguments that the class and each of its ancestors were given. */
  readonly #arguments = new Map<string, readonly PhpType[]>();

  constructor(
    private readonly declared: DeclaredClass,
    typeArguments: readonly PhpType[],
    private readonly files: SourceFiles,
    private readonly lookup: Lookup,
  ) {
    this.#arguments.set(declared.name, typeArguments);
    for (const { name, doc } of [declared, ...declared.ancestors.flatMap((each) => lookup(each) ?? [])])
      for (const text of ['extends', 'implements'].flatMap((tag) => tagTexts(doc.text, tag)))
        for (const parent of parseType(text, this.inDocblock(doc, name)).type)
          if (parent.kind === 'class' && parent.arguments) this.#arguments.set(parent.name, parent.arguments);
  }

  /** A name in a declaration is full already. `self` is the class in which it stands. */
  inDeclaration(self: string | null): Resolve {
    return (name) => [this.#classOf(/^(self|parent)$/.test(name) ? (self ?? this.declared.name) : name)];
  }

  /** `aliases` are those whose definitions are being read. */
  inDocblock(doc: Docblock, self: string | null, aliases: readonly string[] = []): Resolve {
    const owner = (self !== null && this.lookup(self)) || this.declared;
    const fullName = (name: string): string =>
      name === 'self'
        ? owner.name
        : /^(static|\$this)$/.test(name)
          ? this.declared.name
          : this.files.resolve(name, doc);
    return (name, parameters, pseudoType) => {
      if (name.includes('-')) return this.#derived(name, parameters);
      const [className = '', constants] = name.split('::');
      if (constants !== undefined) return this.#constantsLike(fullName(className), constants);
      const own = this.#template(name, owner, doc) ?? this.#alias(name, owner, aliases);
      if (own) return own;
      if (pseudoType && name === name.toLowerCase()) return pseudoType;
      if (!this.lookup(fullName(name))) return pseudoType ?? UNREAD;
      return [this.#classOf(fullName(name), parameters)];
    };
  }

  #classOf(name: string, given: readonly PhpType[] = []): Member {
    const full = name === 'static' ? this.declared.name : name;
    const own = given.length > 0 || full !== this.declared.name ? given : (this.#arguments.get(full) ?? []);
    return { kind: 'class', name: full, ...(own.length > 0 && { arguments: own }) };
  }

  /** Its argument or else its bound. `Collection<Tag>` leaves out the key, which is then an int. */
  #template(name: string, owner: DeclaredClass, doc: Docblock): PhpType | undefined {
    const ofClass = templatesIn(owner.doc.text);
    const ofMethod = doc.text === owner.doc.text ? undefined : templatesIn(doc.text).find((each) => each.name === name);
    const template = ofMethod ?? ofClass.find((each) => each.name === name);
    if (!template) return undefined;
    const given = ofMethod ? [] : (this.#arguments.get(owner.name) ?? []);
    const all = given.length === 1 && ofClass.length === 2 ? [[scalar('int')], ...given] : given;
    const inBound: Resolve = (each, ...rest) =>
      [...ofClass, template].some((other) => other.name === each)
        ? UNKNOWN
        : this.inDocblock(doc, owner.name)(each, ...rest);
    const bound = parseType(template.bound, inBound).type;
    return (
      all[ofClass.indexOf(template)] ??
      (bound.some((member) => nativeOf(member) === 'mixed') ? [{ kind: 'unknown', isTemplate: true }] : bound)
    );
  }

  #alias(name: string, owner: DeclaredClass, aliases: readonly string[]): PhpType | undefined {
    const id = `${owner.name} ${name}`;
    if (aliases.includes(id)) return UNKNOWN;
    for (const text of tagTexts(owner.doc.text, 'type')) {
      const [, alias, definition = ''] = /^([^\s=]+)[\s=]*([^]*)/.exec(text) ?? [];
      if (alias === name) return parseType(definition, this.inDocblock(owner.doc, owner.name, [...aliases, id])).type;
    }
    for (const text of tagTexts(owner.doc.text, 'import-type')) {
      const [, original = '', from = '', alias = original] = /^(\S+)\s+from\s+(\S+)(?:\s+as\s+(\S+))?/.exec(text) ?? [];
      if (alias !== name) continue;
      const source = this.lookup(this.files.resolve(from, owner.doc));
      return (source && this.#alias(original, source, [...aliases, id])) ?? UNREAD;
    }
    return undefined;
  }

  /** Such as `STATE_*`. */
  #constantsLike(className: string, name: string): PhpType {
    if (name === 'class') return [stringLiteral(className)];
    const pattern = new RegExp(`^${name.replaceAll('*', '.*')}$`);
    const constants = this.lookup(className)?.constants.filter(([each]) => pattern.test(each)) ?? [];
    return constants.length > 0 ? constants.map(([, json]) => typeOfValue(readNotation(json))) : UNREAD;
  }

  #derived(name: string, [of]: readonly PhpType[]): PhpType {
    const ofMember = (member: Member): PhpType => {
      if (name === 'class-string' && member.kind === 'class') return [{ kind: 'class-string', of: member.name }];
      if (name === 'value-of' && member.kind === 'class')
        return this.lookup(member.name)?.caseValues.map((json) => typeOfValue(readNotation(json))) ?? [];
      if (name === 'value-of') return elementsOf([member]);
      if (name === 'key-of' && member.kind === 'shape') return member.fields.map(({ key }) => typeOfKey(key));
      return name === 'key-of' && member.kind === 'map' ? member.key : [];
    };
    if (name === 'class-string' && !of) return ['stdClass', 'ArrayObject'].map(stringLiteral);
    const types = (of ?? UNREAD).map(ofMember);
    return types.some(({ length }) => length === 0) ? UNREAD : types.flat();
  }
}

export function templatesIn(docblock: string): { name: string; bound: string }[] {
  const tags = docblock.matchAll(
    /@(?:phpstan-|psalm-)?template(?:-\w+variant)?\s+([\p{L}\d_]+)(?: +(?:of|as) +(.*))?/gu,
  );
  const all = [...tags].map(([, name = '', bound = '']) => ({ name, bound }));
  return all.filter(({ name }, index) => all.findIndex((each) => each.name === name) === index);
}

function typeOfValue(value: Value): Member {
  if (value.kind === 'enum') return { kind: 'literal', native: 'enum', code: `\\${value.enumName}::${value.caseName}` };
  if (value.kind !== 'array') return { kind: 'literal', native: value.kind, code: phpSource(value) };
  return {
    kind: 'shape',
    fields: value.entries.map(([key, each]) => ({ key, type: [typeOfValue(each)], isOptional: false })),
  };
}

function typeOfKey(key: string): Member {
  return integerKey(key) === undefined ? stringLiteral(key) : { kind: 'literal', native: 'int', code: key };
}
