import { enumBacking, type ClassInfo, type ClassTable } from '../../../vectors/class-table.js';
import { phpInt, phpString } from './php-literals.js';

export interface ClassStyle {
  /** The return type of `bsonSerialize()`, or undefined to leave it open. */
  readonly returnType: (info: ClassInfo) => string | undefined;
  readonly allowsDynamicProperties: boolean;
}

/** The named classes that are declared, each after its parents. */
export function classesWithParents(names: Iterable<string>, classes: ClassTable): ClassInfo[] {
  const needed = new Set<ClassInfo>();
  const add = (info: ClassInfo | undefined): void => {
    if (!info || info.name === 'stdClass') return;
    add(info.parent);
    needed.add(info);
  };
  for (const name of names) add(classes.find(name));
  return [...needed];
}

export function namespaceOf({ name }: ClassInfo): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('\\')));
}

/** Lines of PHP that declare the class, to stand inside its namespace. */
export function declareClass(info: ClassInfo, style: ClassStyle): string[] {
  const { kind, declaration, parent } = info;
  const name = info.name.slice(info.name.lastIndexOf('\\') + 1);
  const interfaces = (declaration.implements ?? []).map((each) => `\\MongoDB\\BSON\\${each}`).join(', ');
  if (kind === 'enum') return [declareEnum(name, info)];
  if (kind === 'trait') return [`trait ${name} {}`];
  if (kind === 'interface') return [`interface ${name}${interfaces && ` extends ${interfaces}`} {}`];
  const head = [
    ...(style.allowsDynamicProperties && !parent ? ['#[\\AllowDynamicProperties]'] : []),
    `${kind === 'abstract' ? 'abstract ' : ''}class ${name}`,
    ...(parent ? [`extends \\${parent.name}`] : []),
    ...(interfaces ? [`implements ${interfaces}`] : []),
  ].join(' ');
  const properties = (declaration.properties ?? []).map(([property, visibility]) => `${visibility} $${property};`);
  const members = [...properties, ...hooks(info, style)];
  return members.length === 0 ? [`${head} {}`] : [`${head} {`, ...members.map((member) => `    ${member}`), '}'];
}

function hooks(info: ClassInfo, style: ClassStyle): string[] {
  const adds = (hook: 'Serializable' | 'Unserializable'): boolean =>
    info.interfaces.has(hook) && (!info.parent?.interfaces.has(hook) || info.throws !== info.parent.throws);
  const body = (statement: string): string => `{ ${info.throws ? 'throw new \\DomainException();' : statement} }`;
  const returnType = style.returnType(info);
  const lines: string[] = [];
  if (adds('Serializable')) {
    const signature = returnType
      ? `function bsonSerialize(): ${returnType}`
      : '#[\\ReturnTypeWillChange] function bsonSerialize()';
    lines.push(`${signature} ${body('return $this->bsonData;')}`);
  }
  if (adds('Unserializable'))
    lines.push(`function bsonUnserialize(array $data): void ${body('$this->bsonData = $data;')}`);
  const inheritsData = info.parent?.interfaces.has('Serializable') || info.parent?.interfaces.has('Unserializable');
  if (lines.length === 0 || inheritsData) return lines;
  // The argument is required, so an implementation that runs the constructor on decode shows itself.
  return ['function __construct(protected $bsonData) {}', ...lines];
}

function declareEnum(name: string, info: ClassInfo): string {
  const cases = (info.declaration.cases ?? []).map(
    ([caseName]) => [caseName, enumBacking(info, caseName) ?? null] as const,
  );
  const first = cases[0]?.[1] ?? null;
  const type = first === null ? '' : typeof first === 'string' ? ': string' : ': int';
  const body = cases.map(([caseName, backing]) =>
    backing === null
      ? `case ${caseName};`
      : `case ${caseName} = ${typeof backing === 'string' ? phpString(backing) : phpInt(backing)};`,
  );
  return `enum ${name}${type} { ${body.join(' ')} }`;
}
