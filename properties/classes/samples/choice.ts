import { readBson } from '../../../vectors/bson/read-bson.js';
import type { ObjectValue } from '../../../vectors/value.js';
import { TODAYS_OBJECTS, type DrawnDocument, type KnownFromRoundTrips } from '../earlier/todays-class.js';
import { shrinkDraw } from '../search.js';
import type { Features } from './features.js';

const MAX_SHRINKS = 3000;

/** Few and small: the document that has the most of what is lacking, shrunk as far as it keeps that, and so on. */
export async function chooseSamples(
  documents: readonly DrawnDocument[],
  lacking: readonly string[],
  features: Features,
  tried: KnownFromRoundTrips,
): Promise<Buffer[]> {
  const candidates = documents
    .toSorted((a, b) => a.bytes.length - b.bytes.length)
    .map((drawn) => ({ drawn, has: [...features.of(readBson(drawn.bytes))] }));
  const [chosen, left]: [Buffer[], Set<string>] = [[], new Set(lacking)];
  while (left.size > 0) {
    const best = candidates
      .map(({ drawn, has }) => ({ drawn, gain: has.filter((feature) => left.has(feature)) }))
      .reduce((one, other) => (other.gain.length > one.gain.length ? other : one));
    const smallest = await smallestLike(best.drawn, tried, (stored) => {
      const kept = features.of(stored);
      return best.gain.every((feature) => kept.has(feature));
    });
    for (const feature of features.of(readBson(smallest))) left.delete(feature);
    chosen.push(smallest);
  }
  return chosen;
}

async function smallestLike(
  first: DrawnDocument,
  { subject, reading }: KnownFromRoundTrips,
  willDo: (stored: ObjectValue) => boolean,
): Promise<Buffer> {
  if (first.draw === undefined) return first.bytes;
  let tries = 0;
  const smallest = await shrinkDraw(subject, TODAYS_OBJECTS.seed, first.draw, async (recipe) => {
    if (++tries > MAX_SHRINKS) return undefined;
    const { written } = await subject.write(recipe, reading);
    return written.kind === 'written' && willDo(written.stored) ? written.bytes : undefined;
  });
  return smallest ?? first.bytes;
}
