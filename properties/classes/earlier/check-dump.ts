import { writeBson } from '../../../vectors/bson/write-bson.js';
import { InputError, suggestion } from '../../../vectors/input-error.js';
import { entryAt, isContainer, valuesOf, type ObjectValue, type Value } from '../../../vectors/value.js';
import { treeText } from '../../show/bson-text.js';
import { counted, grouped, some } from '../../show/counts.js';
import { abridged } from '../../show/printable.js';
import type { Application } from '../application.js';
import { finding } from '../laws/laws.js';
import { persistableAt } from '../laws/same-document.js';
import { Unusable } from '../unusable.js';
import type { ClassResult } from '../report.js';
import { shortName } from '../source/declarations.js';
import { isCheckable } from '../subject.js';
import { StoredChecker } from './stored-checker.js';
import type { LazyFinding } from './stored-laws.js';
import type { TodaysClasses } from './todays-classes.js';

const MAX_ID_TEXT = 100;

/** A document, one that is not valid BSON, or why a part of the dump is missing. */
export type DumpEntry = { readonly collection: string } & (
  | { readonly kind: 'document'; readonly bytes: Buffer; readonly tree: ObjectValue }
  | { readonly kind: 'corrupt'; readonly why: string; readonly id?: Value }
  | { readonly kind: 'incomplete'; readonly why: string }
);

export interface DumpOptions {
  readonly entries: AsyncIterable<DumpEntry>;
  /** The class or the codec for a collection, by its name with or without its database. */
  readonly collections: ReadonlyMap<string, string>;
  readonly showsValues: boolean;
}

/** How many documents a collection has, and how many of them have no class. `given` is its name in the options. */
interface CollectionCount {
  total: number;
  classless: number;
  hasCorrupt?: boolean;
  readonly given: string | undefined;
}

/** With each class by its full name. A short one will do if only one class of the run has it. */
export async function withFullNames(dump: DumpOptions, application: Application): Promise<DumpOptions> {
  const { candidates } = application.files;
  const collections = new Map<string, string>();
  for (const [collection, given] of dump.collections) {
    const [alike, other] = candidates.filter((name) => shortName(name) === given);
    const found = await application.find(alike && !other ? alike : given.replace(/^\\/, ''));
    const fault = (text: string): InputError => new InputError(`--collection ${collection}=${given}: ${text}`);
    if (found instanceof Unusable)
      throw fault(`${found.gist} ${candidates.length > 0 ? suggestion(given, candidates) : ''}`);
    if (!isCheckable(found)) throw fault('that is no concrete class with both hooks, and no DocumentCodec');
    collections.set(collection, found.name);
  }
  return { ...dump, collections };
}

/** `unplaced` are the classes of the run whose documents have no `__pclass`, and that no other class holds. */
export async function checkDump(
  classes: TodaysClasses,
  dump: DumpOptions,
  unplaced: readonly string[],
  onProgress?: (step: string) => void,
): Promise<{ results: ClassResult[]; notes: string[]; documents: number }> {
  const checker = new StoredChecker(classes, 'dump', dump.showsValues);
  const collections = new Map<string, CollectionCount>();
  let documents = 0;
  for await (const entry of dump.entries) {
    const origin = entry.collection;
    if (entry.kind === 'incomplete') {
      checker.tallyOf(origin).shortfalls.add(`The dump is not whole: ${entry.why}.`);
      continue;
    }
    const collection = collections.get(origin) ?? { total: 0, classless: 0, given: keyFor(origin, dump) };
    collections.set(origin, collection);
    const number = ++collection.total;
    if (++documents % 1000 === 1) onProgress?.(`reading document ${grouped(documents)}`);
    const label = (): string => {
      const id = entry.kind === 'corrupt' ? entry.id : entryAt(entry.tree, '_id')?.[1];
      return id ? `_id ${abridged(treeText(id), MAX_ID_TEXT)}` : `document ${number}`;
    };
    if (entry.kind === 'corrupt') {
      collection.hasCorrupt = true;
      checker.tallyOf(origin).add({ origin, number, label }, [corruption(origin, entry.why)]);
      continue;
    }
    const className = dump.collections.get(collection.given ?? '');
    const parts = className === undefined ? outermostPersistablesIn(entry.tree) : [entry.tree];
    if (parts.length === 0) collection.classless++;
    for (const tree of parts) {
      const bytes = tree === entry.tree ? entry.bytes : writeBson(tree);
      await checker.add({ origin, number, label, tree, bytes, className });
    }
  }
  for (const [name, { hasCorrupt, total }] of collections) if (hasCorrupt) checker.tallyOf(name).setTotal(name, total);
  const notes = accountFor(collections, dump, unplaced, checker);
  return { documents, notes, results: await checker.finish() };
}

function keyFor(collection: string, { collections }: DumpOptions): string | undefined {
  return [collection, collection.slice(collection.indexOf('.') + 1)].find((key) => collections.has(key));
}

/** The document itself or, if it is a plain one, the objects that it holds. */
function outermostPersistablesIn(value: Value): ObjectValue[] {
  if (value.kind === 'object' && persistableAt(value) !== undefined) return [value];
  return isContainer(value) ? valuesOf(value).flatMap(outermostPersistablesIn) : [];
}

function corruption(owner: string, error: string): LazyFinding {
  const hint = 'The inspect command says where each one is damaged.';
  const what = 'have bytes that are not valid BSON.';
  return { key: 'corrupt', describe: () => ({ ...finding({ law: 'valid-bson', owner, error, hint }), what }) };
}

/** A collection without any class is taken to be none of these classes' business, unless one of them lacks its own. */
function accountFor(
  collections: ReadonlyMap<string, CollectionCount>,
  dump: DumpOptions,
  unplaced: readonly string[],
  checker: StoredChecker,
): string[] {
  const names = [...collections.keys()];
  const advice = (name: string): string =>
    `Name the class or the codec that reads them, as in --collection ${name}=Class`;
  const unknown = [...dump.collections.keys()].find((key) => !names.some((name) => keyFor(name, dump) === key));
  if (names.length === 0) throw new InputError('the dump has no documents');
  if (unknown !== undefined)
    throw new InputError(`the dump has no documents in a collection ${unknown}. ${suggestion(unknown, names)}`);
  const unread = [...collections].filter(([, { classless }]) => classless > 0);
  if (unread.length === names.length && unread.every(([, { classless, total }]) => classless === total))
    throw new InputError(`no document of the dump has a __pclass. ${advice('NAME')}. It has ${some(names)}`);
  const waiting = unplaced.filter((name) => ![...dump.collections.values()].includes(name));
  const foreign = unread.filter(([, { classless, total }]) => classless === total && waiting.length === 0);
  for (const [name, { classless, total }] of unread.filter((each) => !foreign.includes(each))) {
    const whose = waiting.length > 0 ? ` They may be those of ${some(waiting)}.` : '';
    const count = `${grouped(classless)} of its ${counted(total, 'document')}`;
    checker.tallyOf(name).shortfalls.add(`There is no __pclass in ${count}.${whose} ${advice(name)}.`);
  }
  const listed = foreign.map(([name, { total }]) => `${name} (${counted(total, 'document')})`);
  return listed.length > 0 ? [`These collections have no __pclass, and were not read: ${some(listed, 20)}.`] : [];
}
