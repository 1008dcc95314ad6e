/** A kind of property, with code that stores it soundly and code that loses something. `$v` stands for the value. */
export interface FieldKind {
  readonly type: string;
  readonly doc?: string;
  readonly write?: string;
  readonly read?: string;
  readonly wrongWrite: string;
}

export const FIELD_KINDS: readonly FieldKind[] = [
  { type: 'string', wrongWrite: 'substr($v, 0, 4)' },
  { type: '?string', wrongWrite: "$v ?? 'none'" },
  { type: 'int', wrongWrite: 'abs($v)' },
  { type: '?float', wrongWrite: '$v ?: null' },
  { type: '?bool', wrongWrite: '(bool) $v' },
  { type: 'ObjectId', wrongWrite: "new ObjectId(str_repeat('0', 24))" },
  { type: 'Status', read: 'Status::from($v)', wrongWrite: 'Status::Open' },
  { type: '\\DateTime', write: 'new UTCDateTime($v)', read: '$v->toDateTime()', wrongWrite: '$v' },
  { type: 'string', write: 'new Decimal128($v)', read: '(string) $v', wrongWrite: 'new Decimal128((string) (int) $v)' },
  { type: 'array', doc: 'list<string>', read: '(array) $v', wrongWrite: 'array_slice($v, 0, 1)' },
  { type: 'array', doc: 'array<string, int>', read: '(array) $v', wrongWrite: 'array_values($v)' },
  { type: '?Address', wrongWrite: 'null' },
  { type: 'array', doc: 'Address[]', read: '(array) $v', wrongWrite: 'array_reverse($v)' },
];

export interface EntityField {
  readonly kind: FieldKind;
  readonly isWrong?: boolean;
}

/** A PHP file with a Persistable for each list of fields: `Entity0`, `Entity1` and so on, with properties `$p0`, `$p1`. */
export function entitiesSource(entities: readonly (readonly EntityField[])[]): string {
  const text = { kind: FIELD_KINDS[0] as FieldKind };
  return [
    '<?php declare(strict_types=1); namespace Shop;',
    'use MongoDB\\BSON\\{Decimal128, ObjectId, Persistable, UTCDateTime};',
    "enum Status: string { case Open = 'open'; case Shut = 'shut'; }",
    classSource('Address', [text, text]),
    ...entities.map((fields, index) => classSource(`Entity${index}`, fields)),
  ].join('\n');
}

/** Classes with a property for each of the others. If they are `linked`, it may hold one or a list of them, and else an int. */
export function denseSource(count: number, linked: boolean): string {
  const kindOf = (other: number): FieldKind =>
    !linked
      ? { type: '?int', wrongWrite: '' }
      : other % 2 === 0
        ? { type: `?Entity${other}`, wrongWrite: '' }
        : { type: 'array', doc: `list<Entity${other}>`, wrongWrite: '' };
  const all = Array.from({ length: count }, (_, index) => index);
  return entitiesSource(
    all.map((own) => all.filter((other) => other !== own).map((other) => ({ kind: kindOf(other) }))),
  );
}

function classSource(name: string, fields: readonly EntityField[]): string {
  const each = (code: (kind: FieldKind, property: string, isWrong?: boolean) => string): string =>
    fields.map(({ kind, isWrong }, index) => code(kind, `p${index}`, isWrong)).join('\n');
  return `final class ${name} implements Persistable {
    public function __construct(${each(({ type, doc }, p) => `${doc ? `/** @var ${doc} */` : ''} private ${type} $${p},`)}) {}
    ${each(({ type }, p) => `public function set${p.toUpperCase()}(${type} $value): void { $this->${p} = $value; }`)}
    public function bsonSerialize(): array {
      return [${each((kind, p, isWrong) => `'${p}' => ${(isWrong ? kind.wrongWrite : (kind.write ?? '$v')).replace('$v', `$this->${p}`)},`)}];
    }
    public function bsonUnserialize(array $data): void {
      ${each(({ read = '$v' }, p) => `$this->${p} = ${read.replace('$v', `$data['${p}']`)};`)}
    }
  }`;
}
