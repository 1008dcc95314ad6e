import { findRule, hasTag } from '../../vectors/rules.js';
import { isFailing } from '../gate/outcomes.js';
import { partsOf, type CaseResult, type Results } from '../gate/results.js';
import { isOfSelectedLaw, selectionOf } from '../gate/selection.js';
import { caseIdsOf, type ProblemReport, type Report } from './report.js';

// Which failures are only warnings, and which lie outside what `--only` and `--entry` ask for.

type Narrowing = Pick<Report, 'only' | 'entryPoints' | 'isNarrowed'>;
type Excuse = CaseResult['excuse'];

const GRAVEST_FIRST: readonly Excuse[] = [undefined, 'warning', 'not-asked-for'];

export function excuseOf(problem: ProblemReport, scope: Narrowing): Excuse {
  const rules = rulesAskedFor(problem, scope);
  if (rules.length === 0) return 'not-asked-for';
  const breaksMust = rules.some((rule) => rule === problem.rule || findRule(rule)?.level === 'must');
  return problem.level === 'must' && breaksMust ? undefined : 'warning';
}

export function isAskedFor(problem: ProblemReport, scope: Narrowing): boolean {
  return rulesAskedFor(problem, scope).length > 0;
}

/** Gives each failure the excuse of its gravest problem. */
export function withExcuses(results: Results, problems: readonly ProblemReport[], scope: Narrowing): Results {
  const excuses = new Map<string, Excuse[]>();
  for (const problem of problems) {
    const excuse = excuseOf(problem, scope);
    for (const id of caseIdsOf(problem)) excuses.set(id, [...(excuses.get(id) ?? []), excuse]);
  }
  const selected = selectionOf(scope.only);
  const isSelected = (entry: CaseResult): boolean =>
    !selected || isOfSelectedLaw(entry.id, selected) || partsOf(entry).some((part) => selected.has(part));
  const excused = (entry: CaseResult): CaseResult => {
    const own = excuses.get(entry.id) ?? [isSelected(entry) ? undefined : 'not-asked-for'];
    return { ...entry, excuse: GRAVEST_FIRST.find((excuse) => own.includes(excuse)) };
  };
  return { ...results, entries: results.entries.map((entry) => (isFailing(entry.outcome) ? excused(entry) : entry)) };
}

/** The rules that the problem breaks, of those that are asked for. Any case may break one about the process. */
function rulesAskedFor(problem: ProblemReport, { only, entryPoints, isNarrowed }: Narrowing): string[] {
  const selected = selectionOf(only);
  const { breaks } = problem;
  const isAnyAsked = !selected || caseIdsOf(problem).some((id) => isOfSelectedLaw(id, selected));
  const isAsked = (rule: string): boolean =>
    (isAnyAsked || selected.has(rule)) && (!isNarrowed || !!breaks[rule]?.some((name) => entryPoints?.includes(name)));
  return Object.keys(breaks).filter((rule) => hasTag(rule, 'process') || isAsked(rule));
}
