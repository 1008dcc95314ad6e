import type { Obstacle } from '../obstacle.js';
import { isVague, type PhpType } from '../source/php-type.js';
import type { Refused } from '../store.js';
import type { Expression } from './recipe.js';

const ADVICE = "Give 'examples' for it in the settings.";

/** What became of the values that were tried for one parameter. */
interface Tried {
  /** The accepted ones that are not empty. */
  readonly filled: readonly Expression[];
  readonly refused: ReadonlyMap<Expression | undefined, Refused>;
  /** Why some of its type could not even be tried. */
  readonly obstacle?: Obstacle;
}

/** What a class's generated objects leave untested, each with what would mend that. */
export class Gaps {
  readonly notes = new Set<string>();
  /** Set if a property can be given a value, and no such object can be written. The class can't pass then. */
  unwritable: string | undefined;

  noteLeftOut(label: string, { gist }: Obstacle): void {
    this.notes.add(`${label} is left out. ${gist} ${ADVICE}`);
  }

  noteParameter(label: string, type: PhpType, { filled: [only, second], refused, obstacle }: Tried): void {
    const [first] = refused.values();
    const why = obstacle?.gist ?? (first && `Other values were refused: ${first.why}.`);
    const always = !only ? 'empty or left out' : only.kind === 'literal' && !second ? only.code : undefined;
    if (isVague(type))
      this.notes.add(`${label} has no exact type, so its values are guesses. A docblock would test more.`);
    else if (always && why) this.notes.add(`${label} is always ${always}. ${why} ${ADVICE}`);
    if (!only && first && !isVague(type)) this.noteIfUnwritable(label, first);
    const [, ofNull] = [...refused].find(([value]) => value?.kind === 'literal' && value.code === 'null') ?? [];
    if (ofNull?.stage === 'write' && ofNull.trouble?.isError)
      this.notes.add(
        `${label} may be null, but then the object can't be written: ${ofNull.why}. Test for null, or narrow the type.`,
      );
  }

  /** A class may refuse values on purpose, but not every one, with an error of PHP's or the extension's. */
  noteIfUnwritable(label: string, { stage, trouble, why }: Refused): void {
    if (
      stage === 'write' &&
      (trouble?.isError || trouble?.type.endsWith('Driver\\Exception\\UnexpectedValueException'))
    )
      this.unwritable ??= `No object with a value for ${label} could be written: ${why}. Mend bsonSerialize(), or give 'examples' in the settings.`;
  }
}
