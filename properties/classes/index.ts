import { asyncProperty, constantFrom, oneof, pre, toStringMethod, type Arbitrary } from 'fast-check';
import { InputError, suggestion } from '../../vectors/input-error.js';
import type { AnyArbitrary, PortableArbitrary, PortableProperty } from '../generators/portable.js';
import { Application, type ApplicationOptions } from './application.js';
import { Arbitraries } from './objects/arbitraries.js';
import type { Recipe } from './objects/recipe.js';
import { Specimens } from './objects/specimens.js';
import { Unusable } from './unusable.js';
import { problemOf } from './problem.js';
import { DEFAULT_OBJECTS } from './report.js';
import { tallyOf } from './search.js';
import type { JsonTypeMap } from './source/declarations.js';
import { isCheckable, Subject } from './subject.js';
import { preventsPass } from './verdict.js';
import { detailsOf, headlineOf } from './wording.js';

export type { ApplicationOptions as ClassesOptions, GeneratedObject as PhpObject };

/** One generated object, as the PHP that builds it. */
interface GeneratedObject {
  /** Statements, each on a line of its own. */
  readonly php: string;
  /** The one that holds the object in the end, such as `$post`. */
  readonly variable: string;
}

export interface PropertyOptions {
  /** The one that the application reads with. The default is mongodb/mongodb's if that is installed, or else the extension's. */
  readonly typeMap?: JsonTypeMap;
  /** Objects of the class's own arbitrary, such as a part of them that `filter()` leaves. */
  readonly objects?: AnyArbitrary<GeneratedObject>;
}

export interface Classes {
  /** Objects of a class that has hooks, or of the class that a codec decodes. */
  arbitrary(className: string): Promise<PortableArbitrary<GeneratedObject>>;
  /** The laws for that class, to hand to `fc.assert`. A warning does not fail it. */
  property(className: string, options?: PropertyOptions): Promise<PortableProperty<[GeneratedObject]>>;
  /** Ends the PHP process. */
  stop(): Promise<void>;
}

const recipes = new WeakMap<GeneratedObject, Recipe>();

/** Loads an application's classes in a PHP process. */
export async function loadClasses(options: ApplicationOptions): Promise<Classes> {
  const application = await Application.open(options);
  const arbitraries = new Arbitraries(new Specimens(application));
  // One at a time, since a class that is under way counts as holding itself.
  let queue: Promise<unknown> = Promise.resolve();
  const withSubject = <T>(className: string, work: (subject: Subject) => T | Promise<T>): Promise<T> => {
    const done = queue.then(() => findSubject(className.replace(/^\\/, ''), application, arbitraries)).then(work);
    queue = done.catch(() => undefined);
    return done;
  };
  return {
    arbitrary: (className) => withSubject(className, objectsOf),
    property: (className, propertyOptions = {}) => withSubject(className, (each) => propertyOf(each, propertyOptions)),
    stop: () => application.process.stop(),
  };
}

async function findSubject(name: string, application: Application, arbitraries: Arbitraries): Promise<Subject> {
  const { candidates } = application.files;
  const phpClass = await application.find(name);
  if (phpClass instanceof Unusable) {
    const nearest = candidates.length > 0 && !candidates.includes(name) ? ` ${suggestion(name, candidates)}` : '';
    throw new InputError(phpClass.message + nearest);
  }
  if (!isCheckable(phpClass))
    throw new InputError(`${name} is no concrete class with both hooks, and no DocumentCodec`);
  const subject = await Subject.of(phpClass, application, arbitraries);
  if (subject instanceof Unusable) throw new InputError(subject.message);
  return subject;
}

function objectsOf({ objects, application }: Subject): Arbitrary<GeneratedObject> {
  const unwritable = [...objects.gaps.unwritable.values()].flatMap(({ unwritten, lacksSetter }) =>
    lacksSetter === 'needed' ? [] : unwritten.recipe,
  );
  const all = unwritable.length > 0 ? oneof(constantFrom(...unwritable), objects.arbitrary) : objects.arbitrary;
  return all.map((recipe) => {
    const { statements, variable } = application.codeOf(recipe);
    const object = { php: statements.join('\n'), variable };
    recipes.set(object, recipe);
    return Object.defineProperty(object, toStringMethod, { value: () => statements.join(' ') });
  });
}

async function propertyOf(subject: Subject, options: PropertyOptions): Promise<PortableProperty<[GeneratedObject]>> {
  const { application, objectClass } = subject;
  const reading = await subject.readingWith(options.typeMap);
  const gaps = subject.objects.gaps.all;
  if (gaps.some(({ isUncalled }) => isUncalled)) {
    const { coverage, read } = await tallyOf(subject, reading, [], { seed: 1, runs: DEFAULT_OBJECTS });
    const { shortfall } = coverage.summary(gaps);
    if (shortfall && read > 0) throw new InputError(shortfall);
  }
  const objects = (options.objects as Arbitrary<GeneratedObject> | undefined) ?? objectsOf(subject);
  return asyncProperty(objects, async (object) => {
    const recipe = recipes.get(object);
    if (!recipe) throw new InputError('`objects` has to give objects of `arbitrary()`, unchanged');
    const outcome = await subject.outcomeOf(await subject.write(recipe, reading), reading);
    const finding = outcome.findings.find(preventsPass);
    pre(!!finding || outcome.written.kind === 'written');
    if (!finding) return;
    const problem = problemOf({ finding, outcome }, application);
    throw new Error([headlineOf(problem, objectClass), ...detailsOf(problem)].join('\n'));
  });
}
