import { ruleById } from '../../../vectors/rules.js';
import type { BreakdownBudget } from '../judging/breakdown-budget.js';
import type { Failure } from '../judging/trial-result.js';
import { REPEATABLE_RULE } from './choose-rule.js';
import type { Finding, Findings, Origin } from './findings.js';
import { shrink } from './shrink.js';

/** Nearly any case holds a rule broader than this, or can be simplified into one that does. */
const TELLING_NARROWNESS = 2;

interface KinOptions {
  readonly findings: Findings;
  readonly budget: BreakdownBudget;
}

/** The first finding of the cause that, by all signs, this shrunk failure has too. */
export async function findKin(
  small: Failure,
  blamed: string,
  origin: Origin,
  options: KinOptions,
): Promise<Finding | undefined> {
  const earlier = options.findings.all.filter(({ rule }) => rule !== REPEATABLE_RULE);
  const kin =
    earlier.find(({ rule }) => small.input.marks.involves(rule)) ??
    earlier.find(({ failure }) => looksTheSame(failure, small)) ??
    earlier.find((finding) => isCornerOf(finding, blamed)) ??
    earlier.find((finding) => origin.kind === 'law' && differsOnlyInRule(finding, small, blamed)) ??
    (await reachedBySimplifying(small, earlier, options));
  return kin?.kin ?? kin;
}

function isTelling(rule: string): boolean {
  return ruleById(rule).narrowness >= TELLING_NARROWNESS;
}

/** Laws meet the sides of a bug in any order, so the narrower may have come first. Vectors go from broad to narrow. */
function isCornerOf({ origin, failure }: Finding, blamed: string): boolean {
  return origin.kind !== 'vector' && isTelling(blamed) && failure.input.marks.rules.has(blamed);
}

function looksTheSame(a: Failure, b: Failure): boolean {
  const sameGist = a.mismatch.gist !== undefined && a.mismatch.gist === b.mismatch.gist;
  return sameGist || (complaintOf(a) !== '' && complaintOf(a) === complaintOf(b));
}

/** A corner that no vector has, in the same setting as an earlier failure and with its symptom. */
function differsOnlyInRule({ rule, failure }: Finding, small: Failure, blamed: string): boolean {
  const setting = ({ input }: Failure, own: string): string =>
    [...input.marks.rules]
      .filter((id) => id !== own)
      .sort()
      .join();
  return failure.mismatch.symptom === small.mismatch.symptom && setting(failure, rule) === setting(small, blamed);
}

/** What the implementation said, without the numbers and quotations that vary from case to case. */
function complaintOf({ answer }: Failure): string {
  const hasMessage =
    answer.kind === 'error' || (answer.kind === 'breakdown' && answer.message.includes('standard error'));
  return hasMessage ? answer.message.replace(/\d+|"[^"]*"/g, '') : '';
}

async function reachedBySimplifying(
  small: Failure,
  earlier: readonly Finding[],
  { findings, budget }: KinOptions,
): Promise<Finding | undefined> {
  const isBreakdown = small.answer.kind === 'breakdown';
  for (const keepSymptom of [true, false]) {
    const suspects = earlier.filter(({ symptoms, rule }) =>
      keepSymptom ? symptoms.has(small.mismatch.symptom) : !isBreakdown && isTelling(rule),
    );
    if (suspects.length === 0) continue;
    const territory = isBreakdown ? findings.supported : findings.safe;
    const { input, mismatch } = await shrink(small, { territory, budget, keepSymptom });
    const reached = suspects.find(({ rule, symptoms }) => input.marks.involves(rule) && symptoms.has(mismatch.symptom));
    if (reached) return reached;
  }
  return undefined;
}
