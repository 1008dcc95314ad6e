import type { Objection } from '../documents/insert.js';
import type { UnwritableObject } from '../documents/writer.js';
import { isBreakdown } from '../php-process.js';
import { circumstancesOfRecipe, guessIn, hindranceIn } from './circumstances.js';
import { hintForBreakdown, hintForWriting } from './hints.js';
import { finding, type Circumstance, type Finding } from './laws.js';
import { identityOf } from './readable.js';

const OBJECTIONS: Readonly<Record<Objection, readonly [error: string, hint: string]>> = {
  'null-id': [
    'The null is stored as the _id, so the second such object fails with E11000, a duplicate key',
    "Leave '_id' out while it is null, so that the insert makes one, or create the ObjectId in the constructor.",
  ],
  'two-ids': [
    'MongoDB refuses a document with two _id fields',
    "Return '_id' only once from bsonSerialize(), and in an array: the extension adds a second one to a Document.",
  ],
  'id-type': [
    'MongoDB refuses an array or a regex as an _id',
    "Give the parts names, as in '_id' => ['shop' => …, 'number' => …], which is stored as a document.",
  ],
  'id-key': ['MongoDB refuses an _id with a key that begins with $', 'Give that key another name.'],
  depth: ['MongoDB refuses a document of more than 180 levels', 'Store the deep part as a flat list.'],
  size: ['MongoDB refuses a document of more than 16 MiB', 'Store the large part by itself, as in GridFS.'],
};

const WITHOUT_SETTER: Readonly<Record<NonNullable<UnwritableObject['lacksSetter']>, Circumstance>> = {
  needed: { name: 'awaits-setter' },
  perhaps: {
    name: 'setter-not-called',
    advice:
      "The object may need a setter that could not be called. In the settings, give 'examples' for it or, with --no-sandbox, list it in 'methods'.",
  },
};

/** A class may refuse an object with an exception. Any other end of a write breaks the law. */
export function writingFindings({ unwritten, property, lacksSetter }: UnwritableObject): Finding[] {
  const { recipe, why, isRefusal, phpError, objection } = unwritten;
  const owner = recipe.className;
  if (isRefusal) return [];
  if (objection) return [objectionOf(objection, owner, why)];
  const fields = { law: 'writable', owner, property, error: why } as const;
  if (phpError && isBreakdown(phpError)) return [finding({ ...fields, hint: hintForBreakdown(phpError) })];
  const circumstances = [
    ...[phpError && hindranceIn(phpError), guessIn(recipe), lacksSetter && WITHOUT_SETTER[lacksSetter]],
    ...circumstancesOfRecipe(recipe),
  ];
  return [finding({ ...fields, circumstances, hint: hintForWriting(why) }, phpError && identityOf(phpError, owner))];
}

export function objectionOf(objection: Objection, owner: string, why?: string): Finding {
  const [error, hint] = OBJECTIONS[objection];
  const field = objection === 'depth' || objection === 'size' ? undefined : '_id';
  return finding({ law: 'insertable', owner, field, error: why ? `${why}. ${error}` : error, hint }, owner + objection);
}
