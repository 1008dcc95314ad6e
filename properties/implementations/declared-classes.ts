import { ClassRegistry, PhpObject, StdClass } from '../../reference/index.js';
import type { ClassInfo, ClassTable } from '../../vectors/class-table.js';
import { CONSTRUCTOR_EXCEPTION, HOOK_EXCEPTION } from '../../vectors/exchange.js';

/** Where an instance keeps its `data`, out of the codec's sight. */
export const DATA = Symbol('data');

export type Instance = PhpObject & { [DATA]?: unknown };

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

function classFor({ name, isStdClass, throws }: ClassInfo): new () => Instance {
  return class extends (isStdClass ? StdClass : PhpObject) {
    declare [DATA]?: unknown;

    constructor() {
      super();
      throw phpException(CONSTRUCTOR_EXCEPTION, `The constructor of ${name} ran`);
    }

    bsonSerialize(): unknown {
      if (throws) throw phpException(HOOK_EXCEPTION, `${name}::bsonSerialize() throws`);
      return this[DATA];
    }

    bsonUnserialize(data: unknown): void {
      if (throws) throw phpException(HOOK_EXCEPTION, `${name}::bsonUnserialize() throws`);
      this[DATA] = data;
    }
  };
}

function phpException(phpClass: string, message: string): Error {
  return Object.assign(new Error(message), { phpClass });
}
