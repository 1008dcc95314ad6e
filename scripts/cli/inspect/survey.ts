import { entryAt, type ObjectValue, type Value } from '../../../vectors/value.js';
import {
  corruption,
  examine,
  generalPath,
  type Finding,
  type Kind,
  type Problem,
  type Whereabouts,
} from './findings.js';
import type { Frame } from './frames.js';
import { salvage } from './salvage.js';
import { detached, MAX_NAME_LENGTH, MAX_PATHS, Shapes } from './shapes.js';

const OTHERS = '(others)';

export interface Count {
  readonly collection: string;
  readonly kind: Kind;
  readonly path: string;
  count: number;
}

/** Examines each document, and keeps the counts. */
export class Survey {
  readonly totals = { documents: 0, corrupt: 0, repeating: 0 };
  readonly collections = new Map<string, number>();
  readonly counts = new Map<string, Count>();
  readonly classes = new Map<string, number>();
  #found: Problem[] = [];
  readonly #shapes = new Shapes((problem, unnamed) => this.#add(problem, unnamed));

  get isCapped(): boolean {
    return this.#shapes.isCapped;
  }

  /** The document's problems, and those of earlier documents that it brings to light. */
  examine(collection: string, frame: Frame): Problem[] {
    const document = ++this.totals.documents;
    this.collections.set(collection, (this.collections.get(collection) ?? 0) + 1);
    const { tree, findings } = readable(frame);
    const where = (): Whereabouts => ({ collection, document, offset: frame.offset, id: idOf(tree) });
    const onFinding = (finding: Finding): void => this.#add({ ...finding, ...where() }, 0);
    findings.forEach(onFinding);
    // The oplog holds commands on all collections, so one path has every shape.
    const comparesShapes = 'tree' in frame && !/^(local\.)?oplog(\.rs)?$/.test(collection);
    examine(tree, {
      onFinding,
      onContainer: (container, path) => comparesShapes && this.#shapes.note(container, path, where, collection),
      onClass: (name) => {
        const key = bounded(this.classes, name);
        this.classes.set(key, (this.classes.get(key) ?? 0) + 1);
      },
    });
    if ('problem' in frame) this.totals.corrupt++;
    else if (this.#found.some(({ kind }) => kind === 'duplicate-key')) this.totals.repeating++;
    return this.#take();
  }

  finish(): Problem[] {
    this.#shapes.finish();
    return this.#take();
  }

  #take(): Problem[] {
    const found = this.#found;
    this.#found = [];
    return found;
  }

  #add(problem: Problem, unnamed: number): void {
    const { collection, kind } = problem;
    const general = generalPath(problem.path).slice(0, MAX_NAME_LENGTH);
    const keyOf = (name: string): string => JSON.stringify([collection, kind, name]);
    const path = this.counts.size < MAX_PATHS || this.counts.has(keyOf(general)) ? general : OTHERS;
    const count = this.counts.get(keyOf(path)) ?? { collection, kind, path: detached(path), count: 0 };
    this.counts.set(keyOf(path), count);
    // It is the collection's problem, so one document stands for the rest.
    if (kind !== 'mixed-pclass' || count.count === 0) this.#found.push(problem);
    count.count += 1 + unnamed;
  }
}

function readable(frame: Frame): { tree: ObjectValue; findings: Finding[] } {
  if ('tree' in frame) return { tree: frame.tree, findings: [] };
  const { problem, bytes = Buffer.alloc(0) } = frame;
  const { tree, flaws } = salvage(bytes);
  if (typeof problem === 'string') return { tree, findings: [corruption([], { flaw: 'frame', message: problem })] };
  return {
    tree,
    findings:
      flaws.length > 0 ? flaws.map(({ path, flaw }) => corruption(path, flaw)) : [corruption(problem.path, problem)],
  };
}

function idOf(tree: ObjectValue): Value | undefined {
  const id = entryAt(tree, '_id')?.[1];
  return id && (id.kind === 'objectId' || id.kind === 'int' ? id : structuredClone(id));
}

function bounded(names: ReadonlyMap<string, unknown>, name: string): string {
  const short = name.slice(0, MAX_NAME_LENGTH);
  return names.has(short) || names.size < MAX_PATHS ? short : OTHERS;
}
