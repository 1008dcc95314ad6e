import type { Application } from '../application.js';
import type { ClassChecker } from '../class-checker.js';
import { conversionOf } from '../objects/codecs.js';
import { Missing, Unusable } from '../unusable.js';
import { isA, isLibrarysValue, shortName } from '../source/declarations.js';
import type { PhpClass } from '../source/php-class.js';
import { isCheckable, readingOf } from '../subject.js';
import { TodaysClass } from './todays-class.js';

/** Why PHP makes no object for a `__pclass`. */
export type Absence = 'gone' | 'not Persistable' | 'late alias';

/** Finds today's class for a name that a stored document, a file of samples or the user gives. */
export class TodaysClasses {
  readonly #byName = new Map<string, TodaysClass | Unusable | 'skipped'>();
  readonly #persistables = new Map<string, PhpClass | Unusable | Absence>();

  constructor(
    readonly application: Application,
    /** Those whose round trips the run reports. */
    readonly ofRun: ReadonlySet<string>,
    private readonly checker: ClassChecker,
    private readonly typeMap: unknown,
  ) {}

  /** A class with hooks, or a codec. It need not be among the files that the user named. */
  async named(name: string): Promise<TodaysClass | Unusable | 'skipped'> {
    const found = this.#byName.get(name) ?? (await this.#find(name));
    this.#byName.set(name, found);
    return found;
  }

  /** What PHP finds under the name in a `__pclass`. */
  async persistable(name: string): Promise<PhpClass | Unusable | Absence> {
    const found = this.#persistables.get(name) ?? (await this.#findPersistable(name));
    this.#persistables.set(name, found);
    return found;
  }

  /** Whether every object of a class that `holder` has read has the property. The class's own objects know best. */
  async alwaysHas(className: string, property: string, holder: TodaysClass): Promise<boolean | undefined> {
    const phpClass = await this.application.find(className);
    if (phpClass instanceof Unusable) return undefined;
    if (isLibrarysValue(phpClass.declared) || !phpClass.comparedProperties.includes(property)) return false;
    const own = isCheckable(phpClass) ? await this.named(className) : holder;
    return own !== 'skipped' && (own instanceof TodaysClass ? own : holder).alwaysHas(className, property);
  }

  async #find(name: string): Promise<TodaysClass | Unusable | 'skipped'> {
    const { application } = this;
    const phpClass = await application.find(name);
    if (phpClass instanceof Unusable) return phpClass;
    if (phpClass.name !== name) return this.named(phpClass.name);
    if (!isCheckable(phpClass))
      return new Unusable(`${shortName(name)} is no concrete class with both hooks, and no DocumentCodec.`);
    const { result, tried } = await this.checker.check(name);
    if (result.isSkipped) return 'skipped';
    if (tried) return TodaysClass.of(application, name, tried.reading, tried);
    const conversion = await conversionOf(phpClass, application);
    if (conversion instanceof Unusable) return conversion;
    return TodaysClass.of(application, name, await readingOf(conversion, application, this.typeMap));
  }

  async #findPersistable(name: string): Promise<PhpClass | Unusable | Absence> {
    const found = await this.application.find(name);
    if (found instanceof Unusable) return found instanceof Missing ? 'gone' : found;
    if (!isPersistable(found)) return 'not Persistable';
    // An alias that is made in the file of the new class is there only once something else has loaded that.
    const isLate = found.name !== name && !(await this.application.process.askAfresh({ op: 'reflect', name })).class;
    return isLate ? 'late alias' : found;
  }
}

export function isPersistable(phpClass: PhpClass): boolean {
  return isCheckable(phpClass) && isA(phpClass.declared, 'MongoDB\\BSON\\Persistable');
}
