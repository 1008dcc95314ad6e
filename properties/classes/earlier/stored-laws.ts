import { readBson } from '../../../vectors/bson/read-bson.js';
import { pclassName } from '../../../vectors/pclass.js';
import { isContainer, type Container, type ObjectValue } from '../../../vectors/value.js';
import { savedIn, skimDocuments, type Skimmed, type Unread } from '../documents/reader.js';
import { identityOf } from '../laws/readable.js';
import { isBreakdown, type PhpError } from '../php-process.js';
import { withoutValues } from './discretion.js';
import { absenceFinding } from './findings/absence.js';
import { lossFinding } from './findings/loss.js';
import type { Stage, StoredFinding } from './findings/stored-finding.js';
import { errorFinding } from './findings/php-error.js';
import { uninitialisedFinding } from './findings/uninitialised.js';
import { idOf, typeOf } from './layout.js';
import { Losses, touchedFields } from './losses.js';
import type { TodaysClass } from './todays-class.js';
import type { TodaysClasses } from './todays-classes.js';

/** How often the documents of one class may end or hang PHP. Each time costs two new processes, and a hang four timeouts. */
const MAX_BREAKDOWNS = { crash: 50, hang: 3 };

export interface Bson {
  readonly bytes: Buffer;
  readonly tree: ObjectValue;
}

export function bsonOf(bytes: Buffer): Bson {
  return { bytes, tree: readBson(bytes) };
}

/** A dump may have the same finding a million times, so only the first of those with one key is put into words. */
export interface LazyFinding {
  readonly key: string;
  readonly describe: () => StoredFinding;
  readonly isCleared?: () => boolean;
}

/** The four laws, for the stored documents of one class. */
export class StoredLaws {
  readonly #losses: Losses;
  readonly #breakdowns = { crash: 0, hang: 0 };
  #ofCounterexamples: LazyFinding[] | undefined;

  constructor(
    private readonly classes: TodaysClasses,
    readonly today: TodaysClass,
    private readonly showsValues: boolean,
  ) {
    this.#losses = new Losses(today);
  }

  /** All or none have to have a `__pclass`. The reads end early for a class that keeps breaking PHP. */
  async read(documents: readonly Bson[]): Promise<(Skimmed | Unread)[]> {
    const { application, reading } = this.today;
    const [reads, seen]: [(Skimmed | Unread)[], typeof MAX_BREAKDOWNS] = [[], this.#breakdowns];
    while (reads.length < documents.length && seen.crash < MAX_BREAKDOWNS.crash && seen.hang < MAX_BREAKDOWNS.hang) {
      const rest = documents.slice(reads.length).map(({ bytes }) => bytes);
      reads.push(...(await skimDocuments(application, rest, reading)));
      const last = reads.at(-1);
      if (last?.kind === 'unread' && isBreakdown(last.phpError))
        seen[last.phpError.source === 'hang' ? 'hang' : 'crash']++;
    }
    return reads;
  }

  /** Whether a counterexample of the class's round trips has this finding too. */
  async isOfCounterexample({ key }: LazyFinding): Promise<boolean> {
    if (!this.#ofCounterexamples) {
      this.#ofCounterexamples = [];
      for (const document of (this.today.tried?.counterexamples ?? []).map(bsonOf))
        for (const read of await this.read([document]))
          this.#ofCounterexamples.push(...(await this.judge(document, read)));
    }
    return this.#ofCounterexamples.some((finding) => finding.key === key);
  }

  /** Of two findings of which one explains the other, only that one. */
  async judge({ bytes, tree: stored }: Bson, read: Skimmed | Unread): Promise<LazyFinding[]> {
    const { classes, today } = this;
    // A codec is handed the bytes, so the extension does not look at a `__pclass` there.
    const absences = await absencesIn(stored, classes, today.reading.codec === undefined);
    const findings = [...absences.values()];
    if (read.kind === 'unread') return findings.length > 0 ? findings : [this.#ofError(read.phpError, 'read', stored)];
    for (const [owner, property] of read.uninitialised) {
      const isAlways = await classes.alwaysHas(owner, property, today);
      const describe = (): StoredFinding => uninitialisedFinding(owner, property, isAlways === true, today);
      if (isAlways !== false) findings.push({ key: `initialised ${owner} ${property}`, describe });
    }
    const touched = Buffer.isBuffer(read.rewritten) ? touchedFields(bytes, read.rewritten) : undefined;
    if (touched?.size === 0) return findings;
    const saved = savedIn(read.rewritten);
    if (!('kind' in saved)) return findings.length > 0 ? findings : [this.#ofError(saved, 'saved again', stored)];
    for (const loss of await this.#losses.in(stored, saved, touched ?? new Set())) {
      if (absences.has(typeOf(loss.before))) continue;
      const key = `no-loss ${idOf(loss.path)} ${typeOf(loss.before)} ${!loss.after} ${loss.fate}`;
      findings.push({ key, describe: () => lossFinding(loss, stored, saved, today), isCleared: loss.isCleared });
    }
    return findings;
  }

  #ofError(phpError: PhpError, step: Stage, stored: ObjectValue): LazyFinding {
    const discreet = withoutValues(phpError, this.today);
    const lines = phpError.places.map(({ line }) => line).join();
    return {
      key: `${step} ${identityOf(phpError, '')} ${lines} ${discreet.message}`,
      describe: () =>
        errorFinding(
          discreet,
          this.today.application.describe(this.showsValues ? phpError : discreet),
          step,
          stored,
          this.today,
        ),
    };
  }
}

/** Each `__pclass` that names no Persistable class, by that name. */
export async function absencesIn(
  stored: ObjectValue,
  classes: TodaysClasses,
  withRoot: boolean,
): Promise<Map<string, LazyFinding>> {
  const absences = new Map<string, LazyFinding>();
  for (const [name, part] of persistablesIn(stored)) {
    const found = (withRoot || part !== stored) && (await classes.persistable(name));
    if (typeof found === 'string')
      absences.set(name, {
        key: `pclass ${name}`,
        describe: () => absenceFinding(name, found, part, classes.application),
      });
  }
  return absences;
}

/** By the name of its class, one of each kind. */
export function persistablesIn(container: Container, found = new Map<string, ObjectValue>()): Map<string, ObjectValue> {
  for (const entry of container.entries) {
    const name = pclassName(entry);
    if (name !== undefined && container.kind === 'object') found.set(name, container);
    else if (isContainer(entry[1])) persistablesIn(entry[1], found);
  }
  return found;
}
