/** One of the alternatives of a type. */
export type Member =
  /** `int`, `non-empty-string` and the like. The class may want one of its `constants`, which are given as code. */
  | { readonly kind: 'scalar'; readonly name: ScalarName; readonly constants?: readonly string[] }
  | { readonly kind: 'range'; readonly min: number; readonly max: number }
  | { readonly kind: 'literal'; readonly native: string; readonly code: string }
  | { readonly kind: 'class'; readonly name: string }
  /** `T[]` is not strict, since people write it for maps too. */
  | { readonly kind: 'list'; readonly element: PhpType; readonly isStrict: boolean; readonly mayBeEmpty: boolean }
  | { readonly kind: 'map'; readonly key: PhpType; readonly value: PhpType; readonly mayBeEmpty: boolean }
  | { readonly kind: 'shape'; readonly fields: readonly Field[] }
  /** `mixed`, or no type at all. */
  | { readonly kind: 'unknown' }
  /** No value can be made for it, as for `callable`. */
  | { readonly kind: 'other'; readonly text: string };

export interface Field {
  readonly key: string;
  readonly type: PhpType;
  readonly isOptional: boolean;
}

export type PhpType = readonly Member[];

export type ScalarName = 'bool' | 'int' | 'float' | 'string' | 'non-empty-string' | 'numeric-string';

export const UNKNOWN: PhpType = [{ kind: 'unknown' }];
export const NULL_TYPE: Member = { kind: 'literal', native: 'null', code: 'null' };

export function listOf(element: PhpType, isStrict = false, mayBeEmpty = true): Member {
  return { kind: 'list', element, isStrict, mayBeEmpty };
}

/** The type that PHP itself knows it by. */
export function nativeOf(member: Member): string {
  switch (member.kind) {
    case 'scalar':
      return member.name.replace(/.*-/, '');
    case 'range':
      return 'int';
    case 'literal':
      return member.native;
    case 'class':
      return 'object';
    case 'unknown':
      return 'mixed';
    case 'other':
      return member.text;
    default:
      return 'array';
  }
}

/** Whether the type leaves its values, or those of an array, to a guess. */
export function isVague(type: PhpType): boolean {
  return type.some((member) => {
    if (member.kind === 'list') return isVague(member.element);
    if (member.kind === 'map') return isVague(member.value);
    if (member.kind === 'shape') return member.fields.some((field) => isVague(field.type));
    return member.kind === 'unknown' || (member.kind === 'class' && member.name === 'stdClass');
  });
}

/** Whether it names null, which `mixed` does not. */
export function isNullable(type: PhpType): boolean {
  return type.some((member) => nativeOf(member) === 'null');
}

/** The classes that it names, at any depth. */
export function classesIn(type: PhpType): string[] {
  return type.flatMap((member) => {
    if (member.kind === 'list') return classesIn(member.element);
    if (member.kind === 'map') return classesIn(member.value);
    if (member.kind === 'shape') return member.fields.flatMap((field) => classesIn(field.type));
    return member.kind === 'class' ? member.name : [];
  });
}

export function mayBeNull(type: PhpType): boolean {
  return type.some((member) => ['null', 'mixed'].includes(nativeOf(member)));
}

/** The declared type, made more exact by a docblock's type where that fits. The declaration decides about null. */
export function refined(declared: PhpType, documented: PhpType): PhpType {
  return declared.flatMap((member): PhpType => {
    if (member.kind === 'unknown') return documented;
    const isOpen = member.kind === 'scalar' || isVague([member]) || nativeOf(member) === 'object';
    const fitting = documented.filter((each) => nativeOf(each) === nativeOf(member));
    return isOpen && member.kind !== 'class' && fitting.length > 0 ? fitting : [member];
  });
}
