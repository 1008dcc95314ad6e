import type { Outcome } from '../../vectors/exchange.js';
import type { RuleId } from '../../vectors/rule-id.js';
import { hasTag } from '../../vectors/rules.js';
import type { Marks } from '../cases/marks/marks.js';
import { abridged } from '../show/printable.js';
import type { Mismatch } from './mismatch.js';

const NAME_RULE = 'decode/effect/class-name';
const ONCE = { encode: 'encode/effect/once', decode: 'decode/effect/once' } as const;

/** For an answer whose result is right: whether its hooks ran as they should, and its input is as it was. */
export function findEffectMismatch(
  answer: Outcome,
  marks: Marks,
  reference: () => readonly Outcome[] | undefined,
): Mismatch | undefined {
  if (marks.limits.avoided.has('effects')) return undefined;
  if (answer.nameChanged && !marks.limits.avoided.has(NAME_RULE)) {
    const texts = ['the name as it was given', 'other bytes'] as const;
    return {
      rule: NAME_RULE,
      explanation: 'it changed or freed a class name that an autoloader had kept',
      texts,
      isHarmless: false,
    };
  }
  const op = marks.rules.has('encode/effect/unchanged') ? 'encode' : 'decode';
  if (!answer.changed && !marks.rules.has(ONCE[op])) return undefined;
  const broken = (
    rule: RuleId,
    explanation: string,
    texts: Mismatch['texts'],
    hooks?: readonly string[],
  ): Mismatch => ({
    hooks,
    rule,
    explanation,
    texts,
    isHarmless: !answer.changed,
  });
  if (answer.changed)
    return broken(
      `${op}/effect/unchanged`,
      `it changed ${op === 'encode' ? 'the value, or what a hook returned' : 'the type map'}`,
      ['the input as it was', 'the input changed'],
    );
  const hooks = answer.hooks ?? [];
  const hooksRun = (names: readonly string[]): string =>
    names.length === 0 ? 'no call of a hook' : `these calls of hooks: ${abridged(names.join(', '), 300)}`;
  if (answer.kind === 'error') {
    const thrower = hooks.findIndex((name) => marks.limits.classes.find(name)?.throws);
    return thrower >= 0 && thrower < hooks.length - 1
      ? broken(
          `${op}/effect/after-throw`,
          'hooks went on after one threw',
          [hooksRun(hooks.slice(0, thrower + 1)), hooksRun(hooks)],
          hooks.slice(0, thrower + 1),
        )
      : undefined;
  }
  const wanted = reference()?.[0]?.hooks;
  if (!wanted || hooks.join() === wanted.join() || [...marks.rules].some((rule) => hasTag(rule, 'hooks-vary')))
    return undefined;
  const texts = [hooksRun(wanted), hooksRun(hooks)] as const;
  if (hooks.toSorted().join() !== wanted.toSorted().join())
    return broken(
      `${op}/effect/once`,
      hooks.length > wanted.length ? 'it ran a hook too often' : 'it left out a hook',
      texts,
      wanted,
    );
  return op === 'decode'
    ? broken('decode/effect/order', 'it ran the hooks in another order', texts, wanted)
    : undefined;
}
