import { ClassRegistry, EnumCase, PhpObject, StdClass } from '../../reference/index.js';
import { enumBacking, type ClassInfo, type ClassTable } from '../../vectors/class-table.js';
import { CONSTRUCTOR_EXCEPTION } from '../../vectors/exchange.js';

/** Where an instance keeps its `data`, out of the codec's sight. */
export const DATA = Symbol('data');

export type Instance = PhpObject & { [DATA]?: unknown };

let hookLog: string[] | undefined;

/** Notes in `log` the class of each object whose hook runs during `work`. */
export function recordingHooks<T>(log: string[], work: () => T): T {
  const outer = hookLog;
  hookLog = log;
  try {
    return work();
  } finally {
    hookLog = outer;
  }
}

/** The same for work that waits. Only one such may run at a time. */
export function recordingLateHooks<T>(log: string[], work: () => Promise<T>): Promise<T> {
  hookLog = log;
  return work().finally(() => (hookLog = undefined));
}

function runHook({ name, throws, exception }: ClassInfo): void {
  hookLog?.push(name);
  if (throws) throw phpException(exception, `The hook of ${name} throws`);
}

export function hookedEnumCase(info: ClassInfo, caseName: string, data: unknown): EnumCase {
  class Hooked extends EnumCase {
    bsonSerialize(): unknown {
      runHook(info);
      return data;
    }
  }
  return new Hooked(info.name, caseName, enumBacking(info, caseName) ?? undefined);
}

/** Turns the classes that `start` declares as data into JavaScript classes, registered with the reference. */
export function declareClasses(table: ClassTable): ClassRegistry {
  const registry = new ClassRegistry();
  for (const { name } of table.declarations) {
    const info = table.get(name);
    if (info.kind !== 'class' && info.kind !== 'abstract') continue;
    registry.register(name, classFor(info), {
      implements: [...info.interfaces],
      nonPublic: [...info.properties].filter(([, visibility]) => visibility !== 'public').map(([property]) => property),
      abstract: info.kind === 'abstract',
    });
  }
  return registry;
}

function classFor(info: ClassInfo): new () => Instance {
  const { name, isStdClass } = info;
  return class extends (isStdClass ? StdClass : PhpObject) {
    declare [DATA]?: unknown;

    constructor() {
      super();
      throw phpException(CONSTRUCTOR_EXCEPTION, `The constructor of ${name} ran`);
    }

    bsonSerialize(): unknown {
      runHook(info);
      return info.declaration.endless
        ? { a: Object.create(Object.getPrototypeOf(this) as object) as unknown }
        : this[DATA];
    }

    bsonUnserialize(data: unknown): void {
      runHook(info);
      this[DATA] = data;
    }
  };
}

function phpException(phpClass: string, message: string): Error {
  return Object.assign(new Error(message), { phpClass });
}
