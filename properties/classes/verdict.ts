import type { Circumstance, Finding } from './laws/laws.js';
import type { ClassesReport, ClassProblem, ClassResult } from './report.js';

// All that decides is here: the level of a finding, the status of a class, and the verdict of a run.
// The laws only say what they saw. Doubt never becomes a pass.

/** The worst first. In `doubt`, the class may not be to blame. */
export const LEVELS = ['fail', 'doubt', 'warn'] as const;

export type Severity = (typeof LEVELS)[number];
export type ClassStatus = 'pass' | 'fail' | 'not checked';
export type ClassesVerdict = 'pass' | 'fail' | 'inconclusive';

/** A finding is a failure, unless it has one of these. */
const LEVEL_IN: Readonly<Record<Circumstance['name'], Severity>> = {
  'empty-as-null': 'warn',
  'same-value': 'warn',
  'null-or-missing': 'warn',
  'other-zone': 'warn',
  'own-flag': 'warn',
  'own-value': 'warn',
  'own-time': 'warn',
  'awaits-setter': 'warn',
  'cut-on-moving': 'warn',
  'large-int': 'warn',
  'date-in-mixed': 'warn',
  guess: 'doubt',
  'only-read': 'doubt',
  'setter-not-called': 'doubt',
  'not-installed': 'doubt',
  sandbox: 'doubt',
  unbuilt: 'doubt',
  'others-refused': 'doubt',
};

/** A class passes only if at least this share of its objects came as far as being compared. */
const MIN_SHARE_READ = 0.1;

/** What does no harm is a warning, whoever is to blame for it. */
export function levelOf({ circumstances }: Pick<Finding, 'circumstances'>): Severity {
  return LEVELS.findLast((level) => circumstances.some(({ name }) => LEVEL_IN[name] === level)) ?? 'fail';
}

export function preventsPass(finding: Pick<Finding, 'circumstances'>): boolean {
  return levelOf(finding) !== 'warn';
}

/** Findings of one kind are shown as one problem. */
export function kindOf(finding: Finding): string {
  return `${levelOf(finding)} ${finding.place}`;
}

/** What would settle a finding that is in doubt. */
export function adviceOnDoubt(finding: Finding): string | undefined {
  return levelOf(finding) === 'doubt' ? finding.circumstances.find(({ advice }) => advice)?.advice : undefined;
}

/** What a search has shown of one class. */
export interface Evidence {
  /** Its own, without those of the classes that it holds. */
  readonly findings: readonly Finding[];
  /** Absent for stored documents, and for a class without objects. */
  readonly objects?: { readonly written: number; readonly read: number };
  /** Why fewer objects were tried than were asked for, or a property was never given a value. */
  readonly shortfall?: string;
}

/** A class that fails may have a `reason` too, which says what else is unknown of it. */
export function statusOf({ findings, objects, shortfall }: Evidence): { status: ClassStatus; reason?: string } {
  const fails = findings.some((finding) => levelOf(finding) === 'fail');
  const advice = findings.map(adviceOnDoubt).find(Boolean);
  const isHardlyRead = !fails && objects && (objects.read === 0 || objects.read < MIN_SHARE_READ * objects.written);
  const reason =
    (advice && `It may not be to blame for its problem marked DOUBT. ${advice}`) ??
    shortfall ??
    (isHardlyRead ? 'Hardly any of its objects came back, because of a class that it holds. Mend that first.' : '');
  return { status: fails ? 'fail' : reason ? 'not checked' : 'pass', ...(reason && { reason }) };
}

/** A baseline lists a doubt as a class that is not checked, and not as a problem. */
export function isCertain({ level }: Pick<ClassProblem, 'level'>): boolean {
  return level !== 'doubt';
}

export function isWarning({ level }: Pick<ClassProblem, 'level'>): boolean {
  return level === 'warn';
}

type Terms = Pick<ClassesReport, 'strict' | 'baseline'>;

export function failsRun(problem: ClassProblem, { strict, baseline }: Terms): boolean {
  return !problem.isKnown && isCertain(problem) && (!isWarning(problem) || strict || !!baseline);
}

export function verdictOfClass({ problems, reason, isSkipped, isKnown }: ClassResult, terms: Terms): ClassesVerdict {
  if (problems.some((problem) => failsRun(problem, terms))) return 'fail';
  return reason === undefined || isSkipped || isKnown ? 'pass' : 'inconclusive';
}

export function verdictOf(report: Terms & Pick<ClassesReport, 'classes' | 'samples'>): ClassesVerdict {
  const verdicts = report.classes.map((result) => verdictOfClass(result, report));
  if (verdicts.includes('fail') || report.baseline?.gone.length || report.samples?.lacking.length) return 'fail';
  const isAllSkipped = report.classes.every(({ isSkipped }) => isSkipped);
  return verdicts.includes('inconclusive') || isAllSkipped ? 'inconclusive' : 'pass';
}
