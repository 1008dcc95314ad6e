/** The generators mark their samples with this. A sample describes a PHP value, and is not one. */
export const GENERATED_TREE = Symbol.for('php-bson-conformance.generated-tree');

export function refuseGeneratedTree(value: unknown): void {
  if (typeof value === 'object' && value !== null && GENERATED_TREE in value)
    throw new TypeError('This is a generated description of a PHP value. Pass it through toCodecValue() first');
}
