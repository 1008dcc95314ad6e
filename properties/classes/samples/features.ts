import { readBson } from '../../../vectors/bson/read-bson.js';
import { readNotation } from '../../../vectors/notation/read-notation.js';
import { entryAt, isContainer, string, type ObjectValue, type Value } from '../../../vectors/value.js';
import { quote, treeText } from '../../show/bson-text.js';
import { idOf, QUOTED_WORD, typeOf, type FieldPath } from '../earlier/layout.js';
import type { TodaysClass } from '../earlier/todays-class.js';
import { shortName } from '../source/declarations.js';

const DAY_MS = 86_400_000n;

/** What samples are chosen for: each field with each of its types, left out, and with each value of a closed list. */
export class Features {
  /** The paths at which today's class writes only cases of an enum, or words that its source has. */
  readonly #closed = new Map<string, boolean>();

  /** The classes in `sampled` have files of their own, which cover their fields. */
  constructor(
    private readonly today: TodaysClass,
    private readonly sampled: ReadonlySet<string>,
  ) {
    const cases = today.parts.flatMap(({ cases: names, caseValues }) => [
      ...(names ?? []).map(string),
      ...caseValues.map(readNotation),
    ]);
    const words = today.source.match(QUOTED_WORD) ?? [];
    const listed = new Set([...cases, ...[...new Set(words)].map(string)].map(treeText));
    const containers = today.documents.flatMap(({ bytes }) => [...today.layout.containersIn(readBson(bytes))]);
    for (const [path, { entries }] of containers) {
      for (const [name, value] of entries) {
        const key = keyOf(today.layout.step(path, name), value);
        this.#closed.set(key, this.#closed.get(key) !== false && !isContainer(value) && listed.has(treeText(value)));
      }
    }
  }

  /** What today's class writes, and none of these has. */
  lackingIn(samples: readonly ObjectValue[]): string[] {
    const covered = new Set(samples.flatMap((sample) => [...this.of(sample)]));
    const written = new Set(this.today.documents.flatMap(({ bytes }) => [...this.of(readBson(bytes))]));
    return [...written].filter((feature) => !covered.has(feature)).sort();
  }

  /** As text for people. */
  of(document: ObjectValue): Set<string> {
    const { layout } = this.today;
    const features = new Set(['a document']);
    const hasNoOwnFile = ({ keys, owner }: FieldPath): boolean => keys.length > 0 || !this.sampled.has(owner);
    for (const [path, value] of layout.containersIn(document, hasNoOwnFile)) {
      const nameOf = ({ keys }: FieldPath): string =>
        quote(keys.join('.')) + (path.owner === layout.root.owner ? '' : ` of ${shortName(path.owner)}`);
      for (const name of value.kind === 'object' ? layout.namesAt(path) : [])
        if (!entryAt(value, name)) features.add(`${nameOf(layout.step(path, name))} left out`);
      for (const [key, each] of value.entries) {
        const own = layout.step(path, key);
        features.add(`${nameOf(own)} as ${this.#kindOf(own, each)}`);
        if (each.kind === 'date' && each.value % DAY_MS !== 0n) features.add(`${nameOf(own)} with a time of day`);
      }
    }
    return features;
  }

  /** An empty value shows no loss, so it does not stand for its type. */
  #kindOf(path: FieldPath, value: Value): string {
    const isEmpty = isContainer(value) ? value.entries.length === 0 : value.kind === 'string' && value.value === '';
    return isEmpty || value.kind === 'bool' || this.#closed.get(keyOf(path, value)) ? treeText(value) : typeOf(value);
  }
}

function keyOf(path: FieldPath, { kind }: Value): string {
  return `${idOf(path)} ${kind}`;
}
