import {
  enumBacking,
  type ClassInfo,
  type ClassTable,
  type Modifier,
  type Visibility,
} from '../../vectors/class-table.js';
import { phpInt, phpString } from './php-literals.js';

export interface ClassStyle {
  /** The return type of `bsonSerialize()`, or undefined to leave it open. */
  readonly returnType: (info: ClassInfo) => string | undefined;
  readonly allowsDynamicProperties: boolean;
  /** Each hook adds its class to `$hooks`. */
  readonly notesHooks: boolean;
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

const DECOYS = new Map([
  ['JsonSerializable', "function jsonSerialize(): mixed { return ['decoy' => 1]; }"],
  ['IteratorAggregate', "function getIterator(): \\Iterator { yield 'decoy' => 1; }"],
  ['Countable', 'function count(): int { return 0; }'],
  ['Stringable', "function __toString(): string { return 'decoy'; }"],
  [
    'ArrayAccess',
    "function offsetExists($key): bool { return true; } function offsetGet($key): mixed { return 'decoy'; } function offsetSet($key, $value): void {} function offsetUnset($key): void {}",
  ],
  ['__get', "function __get($name) { return 'decoy'; } function __isset($name) { return true; }"],
  ['__call', "function __call($name, $arguments) { return ['decoy' => 1]; }"],
  ['__sleep', 'function __sleep() { return []; }'],
]);

/** Lines of PHP that declare the class, to stand inside its namespace. */
export function declareClass(info: ClassInfo, style: ClassStyle): string[] {
  if (info.declaration.is) return [];
  const lines = declarationOf(info, style);
  if (!info.declaration.autoload) return lines;
  return [
    'spl_autoload_register(function ($name) {',
    `    if ($name !== ${phpString(info.name)}) return;`,
    ...lines.map((line) => `    ${line}`),
    '});',
  ];
}

function declarationOf(info: ClassInfo, style: ClassStyle): string[] {
  const { kind, declaration, parent } = info;
  const { decoys = [] } = declaration;
  const name = info.name.slice(info.name.lastIndexOf('\\') + 1);
  const interfaces = [
    ...(declaration.implements ?? []).map((each) => `\\MongoDB\\BSON\\${each}`),
    ...decoys.filter((decoy) => /^[A-Z]/.test(decoy)).map((decoy) => `\\${decoy}`),
  ].join(', ');
  if (kind === 'enum') return [declareEnum(name, interfaces, info)];
  if (kind === 'trait') return [`trait ${name} {}`];
  if (kind === 'interface') return [`interface ${name}${interfaces && ` extends ${interfaces}`} {}`];
  const head = [
    ...(style.allowsDynamicProperties && (!parent || parent.declaration.is) ? ['#[\\AllowDynamicProperties]'] : []),
    `${kind === 'abstract' ? 'abstract ' : ''}class ${name}`,
    ...(parent ? [`extends \\${parent.declaration.is ?? parent.name}`] : []),
    ...(interfaces ? [`implements ${interfaces}`] : []),
  ].join(' ');
  const members = [
    ...(declaration.properties ?? []).map(declareProperty),
    ...decoys.map((decoy) => DECOYS.get(decoy) ?? `function ${decoy}(): array { return ['decoy' => 1]; }`),
    ...hooks(info, style),
  ];
  return members.length === 0 ? [`${head} {}`] : [`${head} {`, ...members.map((member) => `    ${member}`), '}'];
}

function declareProperty([name, visibility, modifier]: readonly [string, Visibility, Modifier?]): string {
  if (modifier === 'static') return `${visibility} static $${name} = 'decoy';`;
  if (modifier === 'virtual') return `${visibility} mixed $${name} { get => 'decoy'; }`;
  if (modifier === 'hooked') return `${visibility} mixed $${name} { get => [$this->${name}]; }`;
  // A typed property stays unset until it is given a value.
  return `${visibility} ${modifier && modifier !== 'promoted' ? `${modifier} ` : ''}mixed $${name};`;
}

function hooks(info: ClassInfo, style: ClassStyle): string[] {
  const adds = (hook: 'Serializable' | 'Unserializable'): boolean =>
    info.interfaces.has(hook) && (!info.parent?.interfaces.has(hook) || info.throws !== info.parent.throws);
  const body = (statement: string): string =>
    `{ ${style.notesHooks ? "$GLOBALS['hooks'][] = static::class; " : ''}${info.throws ? `throw new \\${info.exception}();` : statement} }`;
  const returnType = style.returnType(info);
  const lines: string[] = [];
  if (adds('Serializable')) {
    const signature = returnType
      ? `function bsonSerialize(): ${returnType}`
      : '#[\\ReturnTypeWillChange] function bsonSerialize()';
    lines.push(
      `${signature} ${body(info.declaration.endless ? "return ['a' => new self()];" : 'return $this->bsonData;')}`,
    );
  }
  if (adds('Unserializable'))
    lines.push(`function bsonUnserialize(array $data): void ${body('$this->bsonData = $data;')}`);
  const inheritsData = info.parent?.interfaces.has('Serializable') || info.parent?.interfaces.has('Unserializable');
  if (lines.length === 0 || inheritsData || info.declaration.endless) return lines;
  // The argument is required, so an implementation that runs the constructor on decode shows itself.
  if (info.declaration.construct === 'private')
    return ['private function __construct(protected $bsonData) {}', ...lines];
  return ['function __construct(protected $bsonData) {}', ...lines];
}

function declareEnum(name: string, interfaces: string, info: ClassInfo): string {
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
  if (info.interfaces.has('Serializable')) {
    const result = info.throws ? `throw new \\${info.exception}();` : "return $GLOBALS['enumData'] ?? null;";
    body.push(
      `function returning($data) { $GLOBALS['enumData'] = $data; return $this; }`,
      `function bsonSerialize(): array|\\stdClass { ${result} }`,
    );
  }
  return `enum ${name}${type}${interfaces && ` implements ${interfaces}`} { ${body.join(' ')} }`;
}
