import { CONSTRUCTOR_EXCEPTION } from '../../../vectors/exchange.js';
import { ruleById, RULES } from '../../../vectors/rules.js';
import { WIDENED_INT, WRONG_EXCEPTION } from '../judging/mismatch.js';
import type { Failure } from '../judging/trial-result.js';

export const REPEATABLE_RULE = 'general/repeatable';
export const EXCEPTION_CLASS_RULE = 'general/exception-class';

/** Rules that come with every case of some other rule, and are told from it by how the case fails. */
const SYMPTOM_RULES = new Map<string, (failure: Failure) => boolean>([
  ['encode/int/int32', ({ mismatch }): boolean => mismatch.symptom === WIDENED_INT],
  [
    'decode/hook/constructor',
    ({ answer }): boolean => answer.kind === 'error' && answer.className === CONSTRUCTOR_EXCEPTION,
  ],
  [EXCEPTION_CLASS_RULE, ({ mismatch }): boolean => mismatch.symptom.startsWith(WRONG_EXCEPTION)],
]);

export function isSymptomRule(id: string): boolean {
  return SYMPTOM_RULES.has(id);
}

/**
 * The rule to blame for a shrunk failure. If a `should` rule is involved the failure may hinge on it, so no `must`
 * rule is blamed. Of the rest: the most suspect, and then the narrowest.
 */
export function chooseRule(failure: Failure, suspicion: (id: string) => number): string {
  const ids = [...failure.input.marks.rules];
  const bySymptom = ids.find((id) => SYMPTOM_RULES.get(id)?.(failure));
  if (bySymptom) return bySymptom;
  // Keys out of order come with many a case, and matter only where the keys are what differs.
  const isBesideThePoint = (id: string): boolean =>
    /\/key\/.*order$/.test(id) && failure.mismatch.symptom.startsWith('type');
  const rules = ids.filter((id) => !isSymptomRule(id) && !isBesideThePoint(id)).map(ruleById);
  const optional = rules.filter(({ level }) => level === 'should');
  const ranked = (optional.length > 0 ? optional : rules)
    .map((rule) => ({ rule, suspicion: suspicion(rule.id) }))
    .sort(
      (a, b) =>
        b.suspicion - a.suspicion ||
        b.rule.narrowness - a.rule.narrowness ||
        RULES.indexOf(b.rule) - RULES.indexOf(a.rule),
    );
  return ranked[0]?.rule.id ?? (failure.request.op === 'encode' ? 'encode/root/document' : 'decode/default/root');
}
