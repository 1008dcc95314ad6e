import { BsonFlaw } from '../../vectors/bson/read-bson.js';
import { entryAt, type ObjectValue } from '../../vectors/value.js';
import { corruption, generalPath, MAX_NAME_LENGTH, type Kind, type DumpProblem, type Whereabouts } from './findings.js';
import type { CollectionEnd } from './archive.js';
import { examine } from './examine.js';
import { idOf, type Frame } from './frames.js';
import { Listed } from './listed.js';
import { salvage } from './salvage.js';
import { detached, MAX_PATHS, Shapes } from './shapes.js';

const OTHERS = '(others)';
const OPLOG = /^(local\.)?oplog(\.rs)?$/;

export interface KindCount {
  readonly collection: string;
  readonly kind: Kind;
  readonly path: string;
  count: number;
}

/** Examines each document, and keeps the counts. */
export class Survey {
  readonly totals = { documents: 0, corrupt: 0, repeating: 0 };
  readonly collections = new Map<string, number>();
  readonly counts = new Map<string, KindCount>();
  readonly classes = new Map<string, number>();
  /** The collections that have more paths than are followed. */
  readonly capped: string[] = [];
  /** What is missing or changed in a dump. */
  readonly losses: string[] = [];
  readonly #shapes = new Map<string, Shapes>();

  /** The problems that the document shows by itself. */
  examine(collection: string, frame: Frame): DumpProblem[] {
    const document = ++this.totals.documents;
    this.collections.set(collection, (this.collections.get(collection) ?? 0) + 1);
    const { bytes = Buffer.alloc(0) } = frame;
    let whereabouts: Whereabouts | undefined;
    const where = (): Whereabouts => (whereabouts ??= { collection, document, offset: frame.offset, id: idOf(bytes) });
    // The oplog holds commands on all collections, and a time series numbers its measurements.
    const isCompared = 'tree' in frame && !OPLOG.test(collection) && !isBucket(frame.tree);
    const shapes = isCompared ? this.#shapesOf(collection) : undefined;
    const listed = new Listed();
    const problem = 'problem' in frame ? frame.problem : undefined;
    // Where the length is wrong, so is the end of the bytes.
    const hasWrongLength = typeof problem === 'string';
    if (hasWrongLength) listed.add(corruption([], { flaw: 'frame', message: problem }));
    examine('tree' in frame && frame.isWhole ? frame.tree : salvage(bytes), {
      onFinding: (finding) => {
        if (!hasWrongLength || finding.kind !== 'corrupt') listed.add(finding);
      },
      onShape: (value, path, variant) => shapes?.note(value, path, variant, where),
      onClass: (name) => {
        const key = bounded(this.classes, name);
        this.classes.set(key, (this.classes.get(key) ?? 0) + 1);
      },
    });
    if (problem instanceof BsonFlaw && !listed.has('corrupt')) listed.add(corruption(problem.path, problem));
    if (problem) this.totals.corrupt++;
    else if (listed.has('duplicate-key')) this.totals.repeating++;
    return listed.findings.map((finding) => this.#counted({ ...finding, ...where() }));
  }

  /** The problems that only the whole collection shows. */
  finish(collection: string, { offset, loss }: CollectionEnd): DumpProblem[] {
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

  #counted(problem: DumpProblem): DumpProblem {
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

/** From server 8.3 on, no name tells the buckets of a time series from other documents. */
function isBucket(tree: ObjectValue): boolean {
  const control = entryAt(tree, 'control')?.[1];
  return control?.kind === 'object' && ['version', 'min', 'max'].every((key) => entryAt(control, key));
}

function bounded(names: ReadonlyMap<string, unknown>, name: string): string {
  const short = name.slice(0, MAX_NAME_LENGTH);
  return names.has(short) || names.size < MAX_PATHS ? short : OTHERS;
}
