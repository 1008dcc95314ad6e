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
import type { CollectionEnd } from './archive.js';
import type { Frame } from './frames.js';
import { salvage } from './salvage.js';
import { detached, MAX_NAME_LENGTH, MAX_PATHS, Shapes } from './shapes.js';

const OTHERS = '(others)';
const OPLOG = /^(local\.)?oplog(\.rs)?$/;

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
  /** The collections that have more paths than are followed. */
  readonly capped: string[] = [];
  /** What is missing or changed in a dump. */
  readonly losses: string[] = [];
  readonly #shapes = new Map<string, Shapes>();

  /** The problems that the document shows by itself. */
  examine(collection: string, frame: Frame): Problem[] {
    const document = ++this.totals.documents;
    this.collections.set(collection, (this.collections.get(collection) ?? 0) + 1);
    const { tree, findings } = readable(frame);
    let whereabouts: Whereabouts | undefined;
    const where = (): Whereabouts => (whereabouts ??= { collection, document, offset: frame.offset, id: idOf(tree) });
    // The oplog holds commands on all collections, and a time series numbers its measurements.
    const isCompared = 'tree' in frame && !OPLOG.test(collection) && !isBucket(tree);
    const shapes = isCompared ? this.#shapesOf(collection) : undefined;
    examine(tree, {
      onFinding: (finding) => findings.push(finding),
      onShape: (value, path) => shapes?.note(value, path, where),
      onClass: (name) => {
        const key = bounded(this.classes, name);
        this.classes.set(key, (this.classes.get(key) ?? 0) + 1);
      },
    });
    if ('problem' in frame) this.totals.corrupt++;
    else if (findings.some(({ kind }) => kind === 'duplicate-key')) this.totals.repeating++;
    return findings.map((finding) => this.#counted({ ...finding, ...where() }));
  }

  /** The problems that only the whole collection shows. */
  finish(collection: string, { offset, loss }: CollectionEnd): Problem[] {
    const shapes = this.#shapesOf(collection);
    this.#shapes.delete(collection);
    if (shapes.isCapped) this.capped.push(collection);
    if (loss) this.losses.push(loss.what);
    const lost = loss ? [{ ...loss, collection, document: 0, offset }] : [];
    return [...shapes.problems(), ...lost].map((problem) => this.#counted(problem));
  }

  #shapesOf(collection: string): Shapes {
    const shapes = this.#shapes.get(collection) ?? new Shapes();
    this.#shapes.set(collection, shapes);
    return shapes;
  }

  #counted(problem: Problem): Problem {
    const { collection, kind } = problem;
    const general = generalPath(problem.path).slice(0, MAX_NAME_LENGTH);
    const keyOf = (name: string): string => JSON.stringify([collection, kind, name]);
    const path = this.counts.size < MAX_PATHS || this.counts.has(keyOf(general)) ? general : OTHERS;
    const count = this.counts.get(keyOf(path)) ?? { collection, kind, path: detached(path), count: 0 };
    this.counts.set(keyOf(path), count);
    count.count += problem.count ?? 1;
    return problem;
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

/** From server 8.3 on, no name tells the buckets of a time series from other documents. */
function isBucket(tree: ObjectValue): boolean {
  const control = entryAt(tree, 'control')?.[1];
  return control?.kind === 'object' && ['version', 'min', 'max'].every((key) => entryAt(control, key));
}

function idOf(tree: ObjectValue): Value | undefined {
  const id = entryAt(tree, '_id')?.[1];
  return id && (id.kind === 'objectId' || id.kind === 'int' ? id : structuredClone(id));
}

function bounded(names: ReadonlyMap<string, unknown>, name: string): string {
  const short = name.slice(0, MAX_NAME_LENGTH);
  return names.has(short) || names.size < MAX_PATHS ? short : OTHERS;
}
