import { RULES } from '../../vectors/rules.js';
import { listedProblemsOf, type Baseline } from '../gate/baseline.js';
import { recordsRun } from '../gate/expectations.js';
import { partsOf, type Results } from '../gate/results.js';
import type { Changes } from '../gate/verdict.js';
import type { BaselineNote, ProblemReport, RuleReport } from './report.js';

/** Gives what the comparison with a baseline means for one rule, for the formats that go rule by rule. */
export function ruleNotes(
  problems: readonly ProblemReport[],
  changes: Changes,
  baseline: Baseline,
  results: Results,
): (rule: RuleReport) => BaselineNote | undefined {
  const firstCases = new Map(listedProblemsOf(baseline).map(({ rule, stored }) => [stored.case, rule]));
  // Most vectors are named after their rule.
  const ruleOf = (id: string): string | undefined =>
    firstCases.get(id) ?? RULES.find((rule) => id.startsWith(`${rule.id}/`))?.id;
  const nowRight = changes.nowRight.map((id) => ({ id, rule: ruleOf(id) }));
  const skipped = new Set(recordsRun(baseline) ? changes.nowSkipped : []);
  const skippedParts = new Set(results.entries.filter(({ id }) => skipped.has(id)).flatMap(partsOf));

  return ({ id, failure, passed, missingFeatures }) => {
    const breaking = problems.filter(({ breaks }) => Object.hasOwn(breaks, id));
    const nowPassing = nowRight.filter((each) => each.rule === id).map((each) => each.id);
    const isNewlySkipped =
      missingFeatures?.every((feature) => changes.lost.includes(feature)) ?? (passed === 0 && skippedParts.has(id));
    const note: BaselineNote = {
      ...((breaking.length > 0 || failure) && noteOnFailing(id, breaking, baseline)),
      ...(nowPassing.length > 0 && { nowPassing }),
      ...(isNewlySkipped && { newlySkipped: true }),
    };
    return Object.keys(note).length > 0 ? note : undefined;
  };
}

function noteOnFailing(id: string, problems: readonly ProblemReport[], { failures }: Baseline): BaselineNote {
  const reason = failures[id]?.reason ?? failures[problems[0]?.rule ?? '']?.reason ?? '';
  const unknown = problems.filter(({ baseline }) => baseline?.status !== 'known');
  if (unknown.length === 0) return { reason };
  return failures[id] ? { reason, newVectors: unknown.flatMap(({ baseline }) => baseline?.cases ?? []) } : {};
}
