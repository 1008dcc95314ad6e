// Names from vectors/classes.json, by the part they play.

export const PERSISTABLE = [
  'OurClass',
  'OurClass',
  'TheirClass',
  'UpperClass',
  'SuiteUpgradedReader',
  'Suite\\Model\\Order',
  'Suite\\Model\\Ticket',
  'Suite\\Café',
];

export const SERIALIZABLE = [
  'SuiteWriter',
  'SuiteWriter',
  'SuiteWriterChild',
  'SuiteWriterBag',
  'SuiteTwoWay',
  'AnotherClass1',
];

export const UNSERIALIZABLE = [
  'YourClass',
  'YourClass',
  'SuiteReaderChild',
  'SuiteTwoWay',
  'ArrayReader',
  'MyProject\\Address',
  'Suite\\Other\\Ticket',
];

/** Written as their public properties. */
export const PLAIN = [
  'MyClass',
  'SuitePlain',
  'SuiteBase',
  'SuiteDerived',
  'SuiteWidened',
  'SuiteUnderscored',
  'SuiteBag',
  'SuiteGuardedBag',
  'YourClass',
];

export const NOT_UNSERIALIZABLE = ['MyClass', 'SuiteWriter', 'SuiteBag', 'SuiteType', 'SuiteTrait', 'SuiteSuit'];

export const NOT_CONCRETE = [
  'SuiteAbstractReader',
  'Suite\\Model\\Entity',
  'SuiteContract',
  'MongoDB\\BSON\\Unserializable',
];

/** Near misses, and names that a host language's own objects have. */
export const MISSING = [
  ...['Missing', 'Ticket', 'Model\\Ticket', 'Suite/Model/Ticket', 'OurClass ', 'OurClas', 'OurClassy', '\\\\OurClass'],
  ...['Suite\\CAFÉ', 'Suite\\Model\\Tic\u212aet', 'constructor', '__proto__', 'toString', 'arrays', 'null', 'default'],
];

export const RESERVED = ['parent', 'self', 'static', 'Parent'];

export const ENUM_CASES = [
  ...['Hearts', 'Blank', 'Seven'].map((caseName) => ({ enumName: 'SuiteSuit', caseName })),
  ...['Zero', 'High', 'Below'].map((caseName) => ({ enumName: 'SuiteLevel', caseName })),
];

/** Other spellings by which PHP finds the same class. */
export function respellings(name: string): string[] {
  const upper = name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  return [`\\${name}`, name.toLowerCase(), upper];
}
