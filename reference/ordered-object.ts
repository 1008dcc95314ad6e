/**
 * A plain object whose keys keep the order in which they were set, where JavaScript would put integer keys first.
 * `admit` sees each value that is assigned later, and gives what is kept.
 */
export function orderedObject(
  entries: readonly (readonly [string, unknown])[],
  admit: (value: unknown, key: string) => unknown = (value): unknown => value,
): Record<string, unknown> {
  const order = new Set<string | symbol>(entries.map(([key]) => key));
  return new Proxy<Record<string, unknown>>(Object.fromEntries(entries), {
    ownKeys: () => [...order],
    defineProperty(fields, key, property) {
      if ('value' in property && typeof key === 'string') property.value = admit(property.value, key);
      return Reflect.defineProperty(fields, key, property) && order.add(key).has(key);
    },
    deleteProperty: (fields, key) => Reflect.deleteProperty(fields, key) && (order.delete(key), true),
    get(fields, key): unknown {
      // `bson` takes an object with this key for one of its own types. In a Map the key is data.
      const isMistaken = key === 'toBSON' && '_bsontype' in fields && !('toBSON' in fields);
      if (!isMistaken) return Reflect.get(fields, key);
      return () => new Map([...order].map((name) => [name, Reflect.get(fields, name)]));
    },
  });
}
