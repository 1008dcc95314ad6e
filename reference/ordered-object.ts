type Properties = Record<string, unknown>;
type Key = string | symbol;

const HANDLER = Symbol('handler');

/**
 * Builds a plain object whose keys keep the order in which they were set, where JavaScript would put integer keys
 * first. It is also the handler of that object's proxy.
 */
export class OrderedObject implements ProxyHandler<Properties> {
  readonly #fields: Properties = {};
  #proxy: Properties | undefined;
  #order: Key[] | undefined;
  /** Set only once there is an order to keep, since this trap makes every walk of the object slow. */
  ownKeys: (() => Key[]) | undefined;

  /** `admit` sees each value that is assigned to the finished object, and gives what is kept. */
  constructor(private readonly admit?: (value: unknown, key: string) => unknown) {}

  /** The object behind a finished one, if that has its keys in the same order. It reads several times as fast. */
  static withoutProxy(value: object): object {
    const handler = (value as { [HANDLER]?: unknown })[HANDLER];
    return handler instanceof OrderedObject && handler.#proxy === value && !handler.#order ? handler.#fields : value;
  }

  /** False if the key was there already. */
  add(key: string, value: unknown): boolean {
    const fields = this.#fields;
    if (Object.hasOwn(fields, key)) return false;
    this.#orderBefore(key)?.push(key);
    if (key !== '__proto__') fields[key] = value;
    else Object.defineProperty(fields, key, { value, writable: true, enumerable: true, configurable: true });
    return true;
  }

  finish(): Properties {
    return (this.#proxy = new Proxy<Properties>(this.#fields, this));
  }

  defineProperty(fields: Properties, key: Key, property: PropertyDescriptor): boolean {
    if (this.admit && 'value' in property && typeof key === 'string') property.value = this.admit(property.value, key);
    const order = Object.hasOwn(fields, key) ? undefined : this.#orderBefore(key);
    if (!Reflect.defineProperty(fields, key, property)) return false;
    order?.push(key);
    return true;
  }

  deleteProperty(fields: Properties, key: Key): boolean {
    if (!Reflect.deleteProperty(fields, key)) return false;
    this.#order &&= this.#order.filter((each) => each !== key);
    return true;
  }

  get(fields: Properties, key: Key, proxy: Properties): unknown {
    if (key === HANDLER) return this;
    // `bson` takes an object with this key for one of its own types. In a Map the key is data.
    const isMistaken = key === 'toBSON' && '_bsontype' in fields && !('toBSON' in fields);
    return isMistaken ? (): Map<string, unknown> => new Map(Object.entries(proxy)) : Reflect.get(fields, key);
  }

  /** The keys so far, unless JavaScript keeps their order by itself, this one's included. */
  #orderBefore(key: Key): Key[] | undefined {
    if (!this.#order && startsWithDigit(key)) {
      this.#order = Reflect.ownKeys(this.#fields);
      this.ownKeys = (): Key[] => this.#order ?? [];
    }
    return this.#order;
  }
}

function startsWithDigit(key: Key): boolean {
  const code = typeof key === 'string' ? key.charCodeAt(0) : NaN;
  return code >= 0x30 && code <= 0x39;
}
