import { findRule, RULES } from '../../vectors/rules.js';
import { listedProblemsOf, type Baseline } from '../gate/baseline.js';
import { gateOf } from './older-formats.js';
import { worstFirst } from './order.js';
import { asSaved, type BaselineNote, type ProblemReport, type Report, type RuleReport } from './report.js';
import { partsOf } from '../gate/results.js';
import { withStatuses } from './rule-status.js';
import { decide, isAskedFor, type Decision, type Gate, type ProblemDecision } from '../gate/verdict.js';

/** Writes into the report what verdict.ts decides of it, against this baseline in place of any other, or against none. */
export function applyBaseline(report: Report, baseline: Baseline | undefined): Report {
  const gate = gateOf(withStatuses(report), baseline);
  const decision = decide(gate);
  const { verdict, changes, otherFailures } = decision;
  const isShown = ({ problem, failsRun }: ProblemDecision): boolean => failsRun || isAskedFor(problem, report);
  const noted = ({ problem, status, differing, isFollowOn, failsRun }: ProblemDecision): ProblemReport => ({
    ...problem,
    isFollowOn: isFollowOn || undefined,
    baseline: baseline && { status, cases: differing.length > 0 ? differing : undefined },
    failsRun,
  });
  const problems = worstFirst(decision.problems.filter(isShown).map(noted));
  const others = decision.problems.filter((each) => !isShown(each)).map(noted);
  const noteOn = baseline && ruleNotes(problems, decision, gate);
  return asSaved(
    withStatuses({
      ...report,
      verdict,
      hasBaseline: baseline && true,
      changes: Object.values(changes).some(({ length }) => length > 0) ? changes : undefined,
      problems: report.problems && problems,
      otherProblems: others.length > 0 ? others : undefined,
      otherFailures: otherFailures || undefined,
      rules: gate.report.rules.map((rule) => ({ ...rule, baseline: noteOn?.(rule) })),
    }),
  );
}

/** Gives what the decision means for one rule, for the formats that go rule by rule. */
function ruleNotes(
  problems: readonly ProblemReport[],
  { changes, needlessReasons }: Decision,
  { baseline, results }: Gate,
): (rule: RuleReport) => BaselineNote | undefined {
  const firstCases = new Map(listedProblemsOf(baseline).map(({ rule, stored }) => [stored.case, rule]));
  // Most vectors are named after their rule.
  const ruleOf = (id: string): string | undefined =>
    firstCases.get(id) ?? RULES.find((rule) => id.startsWith(`${rule.id}/`))?.id;
  const nowRight = changes.nowRight.map((id) => ({ id, rule: ruleOf(id) }));
  const skipped = new Set(changes.nowSkipped);
  const skippedParts = new Set(results.entries.filter(({ id }) => skipped.has(id)).flatMap(partsOf));
  const isLost = (feature: string): boolean => changes.lost.includes(feature);

  return (rule) => {
    const { id, status, vectorsSkipped } = rule;
    const breaking = problems.filter(({ breaks }) => Object.hasOwn(breaks, id));
    const nowPassing = nowRight.filter((each) => each.rule === id).map((each) => each.id);
    const hadItsNeeds = findRule(id)?.needs.every((feature) => baseline.features?.includes(feature));
    const isNewlySkipped =
      (hadItsNeeds && rule.missingFeatures?.some(isLost)) ||
      ((status === 'skip' || vectorsSkipped) && skippedParts.has(id));
    const note: BaselineNote = {
      ...(breaking.length > 0 && noteOnFailing(id, breaking, baseline)),
      ...(needlessReasons.includes(id) && { reason: baseline.failures[id]?.reason ?? '' }),
      ...(nowPassing.length > 0 && { nowPassing }),
      ...(isNewlySkipped && { newlySkipped: true }),
    };
    return Object.values(note).some((field) => field !== undefined) ? note : undefined;
  };
}

function noteOnFailing(id: string, problems: readonly ProblemReport[], { failures }: Baseline): BaselineNote {
  const reason = failures[id]?.reason ?? failures[problems[0]?.rule ?? '']?.reason ?? '';
  const unknown = problems.filter(({ baseline }) => baseline?.status !== 'known');
  if (unknown.length === 0) return { reason };
  const isNew = unknown.some(({ baseline }) => baseline?.status === 'new');
  return {
    ...(failures[id] && { reason, newVectors: unknown.flatMap(({ baseline }) => baseline?.cases ?? []) }),
    excuse: !isNew ? 'upgrade' : unknown.some(({ failsRun }) => failsRun) ? undefined : 'should',
  };
}
