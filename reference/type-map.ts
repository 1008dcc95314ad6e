import { choiceOf } from './choice.js';
import type { ClassRegistry, ClassDescription } from './classes.js';
import { InvalidArgumentException } from './exceptions.js';
import { refuseGeneratedTree } from './generated-tree.js';
import { integerKey } from './php-array.js';

/** `"array"`, `"object"`, `"stdClass"`, `"bson"`, the PHP name of a registered class, or null for the default. */
export type MappingName = string | null | undefined;

export interface TypeMap {
  root?: MappingName;
  document?: MappingName;
  array?: MappingName;
  /** Where paths overlap, the first wins. */
  fieldPaths?: Readonly<Record<string, MappingName>> | ReadonlyMap<string, MappingName>;
}

export type Mapping = 'default' | 'array' | 'object' | 'bson' | ClassDescription;

/** A trie of field paths, so that a field costs the same however many paths there are. */
export interface PathNode {
  readonly children: Map<string, PathNode>;
  /** The path that ends here, and its place in the type map. */
  end?: { mapping: Mapping; order: number };
}

export interface CompiledTypeMap {
  readonly root: Mapping;
  readonly document: Mapping;
  readonly array: Mapping;
  readonly paths: readonly PathNode[];
}

export interface MappingOptions {
  classes?: ClassRegistry;
  /** Null in `fieldPaths` is as if the path were `absent`, or gives its field the built-in `default`. */
  nullFieldPath?: 'absent' | 'default';
}

const KEYWORDS = new Map<string, Mapping>([
  ['array', 'array'],
  ['object', 'object'],
  ['stdclass', 'object'],
  ['bson', 'bson'],
]);

/** Checks the whole type map, whether or not a document will use all of it. */
export function compileTypeMap(typeMap: unknown, options: MappingOptions): CompiledTypeMap {
  refuseGeneratedTree(typeMap);
  const settings = entriesOf(typeMap, 'A type map');
  const fieldPaths = settings.get('fieldPaths');
  return {
    root: compileMapping(settings.get('root'), options),
    document: compileMapping(settings.get('document'), options),
    array: compileMapping(settings.get('array'), options),
    paths: fieldPaths === undefined ? [] : [compilePaths(entriesOf(fieldPaths, 'fieldPaths'), options)],
  };
}

/** The trie nodes that are still alive one level down, at `key`. */
export function followPaths(nodes: readonly PathNode[], key: string): readonly PathNode[] {
  if (nodes.length === 0) return nodes;
  const next: PathNode[] = [];
  for (const { children } of nodes) {
    const named = children.get(key);
    const wildcard = children.get('$');
    if (named) next.push(named);
    if (wildcard && wildcard !== named) next.push(wildcard);
  }
  return next;
}

/** The mapping of the first field path that ends at one of these nodes. */
export function pathMapping(nodes: readonly PathNode[]): Mapping | undefined {
  let first: PathNode['end'];
  for (const { end } of nodes) if (end && (!first || end.order < first.order)) first = end;
  return first?.mapping;
}

function entriesOf(value: unknown, what: string): ReadonlyMap<unknown, unknown> {
  if (value instanceof Map) return value;
  if (typeof value === 'object' && value !== null) return new Map(Object.entries(value));
  throw new InvalidArgumentException(`${what} must be an array, not ${String(value)}`);
}

function compileMapping(name: unknown, { classes }: MappingOptions): Mapping {
  if (name === null || name === undefined) return 'default';
  if (typeof name !== 'string') throw new InvalidArgumentException(`A mapping must be a string, not ${typeof name}`);
  const keyword = KEYWORDS.get(name.toLowerCase());
  if (keyword) return keyword;
  const phpClass = classes?.named(name);
  if (!phpClass) throw new InvalidArgumentException(`Class ${name} does not exist: it is not registered`);
  if (phpClass.isAbstract) throw new InvalidArgumentException(`Class ${name} is not a concrete class`);
  if (!phpClass.isUnserializable) throw new InvalidArgumentException(`Class ${name} does not implement Unserializable`);
  return phpClass;
}

function compilePaths(fieldPaths: ReadonlyMap<unknown, unknown>, options: MappingOptions): PathNode {
  const root: PathNode = { children: new Map() };
  let order = 0;
  for (const [path, name] of fieldPaths) {
    const segments = segmentsOf(String(path));
    const mapping = compileMapping(name, options);
    if (mapping === 'default' && choiceOf('nullFieldPath', options.nullFieldPath, 'absent', 'default') === 'absent')
      continue;
    let node = root;
    for (const segment of segments) {
      const child = node.children.get(segment) ?? { children: new Map() };
      node.children.set(segment, child);
      node = child;
    }
    node.end = { mapping, order: order++ };
  }
  return root;
}

function segmentsOf(path: string): string[] {
  if (integerKey(path) !== undefined) throw new InvalidArgumentException(`Field path ${path} is an integer key`);
  const segments = path.split('.');
  if (segments.includes('')) throw new InvalidArgumentException(`Field path "${path}" has an empty segment`);
  return segments;
}
