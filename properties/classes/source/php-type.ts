/** One of the alternatives of a type. */
export type Member = (
  | ScalarMember
  | { readonly kind: 'range'; readonly min: number; readonly max: number }
  | { readonly kind: 'literal'; readonly native: string; readonly code: string }
  /** `arguments` are those of `Collection<int, Tag>`. */
  | { readonly kind: 'class'; readonly name: string; readonly arguments?: readonly PhpType[] }
  | { readonly kind: 'class-string'; readonly of: string }
  /** `T[]` is not strict, since people write it for maps too. */
  | { readonly kind: 'list'; readonly element: PhpType; readonly isStrict: boolean; readonly mayBeEmpty: boolean }
  | { readonly kind: 'map'; readonly key: PhpType; readonly value: PhpType; readonly mayBeEmpty: boolean }
  | { readonly kind: 'shape'; readonly fields: readonly Field[] }
  | { readonly kind: 'mixed' }
  /** No type at all, or a template that was given none. */
  | { readonly kind: 'unknown'; readonly isTemplate?: boolean }
  /** No value can be made for it, as for `callable`. */
  | { readonly kind: 'other'; readonly text: string }
) & {
  /** A docblock says more of it, which was not understood. */
  readonly isUnread?: boolean;
};

export interface ScalarMember {
  readonly kind: 'scalar';
  readonly name: 'bool' | 'int' | 'float' | 'string';
  /** The words before `-string`. */
  readonly traits?: readonly StringTrait[];
  /** Values from the class's own source, one of which it may want. */
  readonly clues?: readonly (string | number)[];
}

export type StringTrait = 'non-empty' | 'non-falsy' | 'lowercase' | 'uppercase' | 'numeric';

export interface Field {
  readonly key: string;
  readonly type: PhpType;
  readonly isOptional: boolean;
}

export type PhpType = readonly Member[];

export const UNKNOWN: PhpType = [{ kind: 'unknown' }];
export const UNREAD: PhpType = [{ kind: 'unknown', isUnread: true }];
export const NULL_TYPE: Member = { kind: 'literal', native: 'null', code: 'null' };

export function scalar(name: ScalarMember['name']): ScalarMember {
  return { kind: 'scalar', name };
}

export function listOf(element: PhpType, isStrict = false, mayBeEmpty = true): Member {
  return { kind: 'list', element, isStrict, mayBeEmpty };
}

/** The type that PHP itself knows it by. */
export function nativeOf(member: Member): string {
  switch (member.kind) {
    case 'scalar':
      return member.name;
    case 'range':
      return 'int';
    case 'literal':
      return member.native;
    case 'class':
      return 'object';
    case 'class-string':
      return 'string';
    case 'mixed':
    case 'unknown':
      return 'mixed';
    case 'other':
      return member.text;
    default:
      return 'array';
  }
}

/** The types of the values in an array, or in a collection such as `Collection<int, Tag>`. */
export function elementsOf(type: PhpType): PhpType {
  return type.flatMap((member) => {
    if (member.kind === 'list') return member.element;
    if (member.kind === 'map') return member.value;
    if (member.kind === 'shape') return member.fields.flatMap((field) => field.type);
    return (member.kind === 'class' && member.arguments?.at(-1)) || [];
  });
}

/** Its members, and those of its elements at any depth. */
export function membersIn(type: PhpType): Member[] {
  return type.flatMap((member) => [member, ...membersIn(elementsOf([member]))]);
}

/** Whether the type leaves its values, or those of an array, to a guess. */
export function isVague(type: PhpType): boolean {
  return membersIn(type).some((member) => member.isUnread || member.kind === 'unknown' || isAnyObject(member));
}

export function isAnyObject(member: Member): boolean {
  return member.kind === 'class' ? member.name === 'stdClass' : member.kind === 'other' && member.text === 'object';
}

/** Whether it names null, which `mixed` does not. */
export function isNullable(type: PhpType): boolean {
  return type.some((member) => nativeOf(member) === 'null');
}

export function classesIn(type: PhpType): string[] {
  return membersIn(type).flatMap((member) => (member.kind === 'class' ? member.name : []));
}

export function mayBeNull(type: PhpType): boolean {
  return type.some((member) => ['null', 'mixed'].includes(nativeOf(member)));
}

/** The declared type, made more exact by a docblock's type where that fits. The declaration decides about null. */
export function refined(declared: PhpType, documented: PhpType): PhpType {
  if (documented.every((each) => each.kind === 'unknown' && !each.isUnread && !each.isTemplate)) return declared;
  return declared.flatMap((member): PhpType => {
    if (member.isUnread) return [member];
    if (nativeOf(member) === 'mixed') return documented;
    if (member.kind === 'class') return refinedClass(member, documented);
    const isOpen = (member.kind === 'scalar' && !member.traits) || isVague([member]);
    const fitting = documented.filter((each) => nativeOf(each) === nativeOf(member));
    if (isOpen && fitting.length > 0) return fitting;
    return [
      isOpen && documented.some(({ kind, isUnread }) => kind === 'unknown' && isUnread)
        ? { ...member, isUnread: true }
        : member,
    ];
  });
}

/** A docblock may give a class its arguments, also as in `Collection|Tag[]`, or name some cases of an enum. */
function refinedClass(member: Extract<Member, { kind: 'class' }>, documented: PhpType): PhpType {
  if (member.arguments) return [member];
  const exact = documented.filter((each) =>
    each.kind === 'class'
      ? each.name === member.name && each.arguments
      : each.kind === 'literal' && each.code.startsWith(`\\${member.name}::`),
  );
  const list = documented.find((each) => each.kind === 'list');
  return exact.length > 0 ? exact : [list ? { ...member, arguments: [list.element] } : member];
}
