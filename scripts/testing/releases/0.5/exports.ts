// The names that 0.5 added. Linking fails on a missing value, and compiling on a missing type.
export type { AnyArbitrary, LeafKind, PortableArbitrary, PortableProperty } from 'php-bson-conformance/generators';
export {
  loadClasses,
  type Classes,
  type ClassesOptions,
  type PhpObject,
  type PropertyOptions,
} from 'php-bson-conformance/classes';
