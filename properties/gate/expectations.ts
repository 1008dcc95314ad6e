import { NOT_SENT, readOutcomes, RIGHT, SKIPPED, VARIES } from './outcomes.js';
import { caseId, drawOf, includesCasesOf, inputsOf, kindOf, offersOf, partsOf, rightIn } from './results.js';
import type { CaseResult, CasesOfRun, Results } from './results.js';

// What a baseline expects of each case of a run, and which cases are a search, of which it expects nothing.

/** The part of a baseline that the verdict reads. One that was written by hand records no run, and expects all to be right. */
export interface Expectations extends Partial<CasesOfRun> {
  /** A line for each vector or generated case that is not answered rightly: its outcome, in each of its forms. */
  readonly outcomes?: Readonly<Record<string, string>>;
  /** How many crashes a run may have that no case alone causes. */
  readonly crashes?: number;
  /** The same, as a user wrote it. An update keeps this one. */
  readonly keptCrashes?: number;
}

/** A number of crashes is for a run of up to this many cases. */
const CASES_OF_AN_ALLOWANCE = 100_000;

export function fits(outcome: string, expected: string | undefined): boolean {
  return outcome === expected || (expected === VARIES && outcome !== SKIPPED);
}

/** Gives the outcome that an entry has to have, or undefined in a search. `cases` is the size of the run. */
export function expectedOutcomes(
  baseline: Expectations,
  run: Results,
  cases: number,
): (entry: CaseResult) => string | undefined {
  const storedOutcomeOf = storedOutcomes(baseline, run);
  const isInOrder = inSameOrder(baseline, run);
  // Crashes that no case alone causes come at other cases each time, so only their number is compared.
  const crashes = new Set(run.entries.map(({ id }) => id).filter((id) => kindOf(id) === 'crash'));
  const allowance = Math.max(baseline.crashes ?? 0, baseline.keptCrashes ?? 0);
  const mayCrash = crashes.size <= allowance * Math.max(1, Math.ceil(cases / CASES_OF_AN_ALLOWANCE));
  return (entry) => {
    const isCutShort = entry.outcome === NOT_SENT && crashes.has(caseId('crash', entry.id));
    if (crashes.has(entry.id) || isCutShort) return mayCrash ? VARIES : RIGHT;
    const stored = storedOutcomeOf(entry);
    return fits(entry.outcome, stored) || (stored !== NOT_SENT && isInOrder(entry.id)) ? stored : undefined;
  };
}

/** Gives the line of a case. No line means right, unless the case is one of a search. */
export function storedOutcomes(
  baseline: Expectations,
  run: CasesOfRun,
): (entry: Omit<CaseResult, 'outcome'>) => string | undefined {
  const lines = readOutcomes(baseline.outcomes);
  const [hasSameInput, isSearched] = [sameInputs(baseline, run), searchedCases(baseline, run)];
  return (entry) =>
    (hasSameInput(entry.id) ? lines.get(entry.id) : undefined) ?? (isSearched(entry) ? undefined : RIGHT);
}

/** Says whether the user asked for a case that the baseline's run lacked, or a feature that was gained brings it. */
function searchedCases(baseline: Expectations, run: CasesOfRun): (entry: Omit<CaseResult, 'outcome'>) => boolean {
  if (!recordsRun(baseline)) return () => false;
  if (!includesCasesOf(baseline, run)) return () => true;
  const offeredThen = offersOf(baseline);
  const gained = offersOf(run).filter((offer) => !offeredThen.includes(offer));
  const [blockThen, hasSameInput] = [inputsOf(baseline), sameInputs(baseline, run)];
  const isPastTheDraw = (id: string): boolean => {
    const { law, number } = drawOf(id);
    return number > (baseline.runs ?? 0) || (!!baseline.inputs?.[law] && !blockThen(id));
  };
  return (entry) => {
    const [id, kind] = [entry.id, kindOf(entry.id)];
    if (kind === 'law' && !hasSameInput(id))
      return run.seed !== baseline.seed || gained.length > 0 || isPastTheDraw(id);
    if (kind === 'corpus' && run.corpus !== baseline.corpus) return true;
    if (kind === 'user' && run.vectors !== baseline.vectors) return true;
    // Which cases are measured for leaks depends on all features.
    return gained.length > 0 && (kind === 'process' || partsOf(entry).some((part) => gained.includes(part)));
  };
}

/** Whether it says which cases its run had. */
export function recordsRun(baseline: Expectations): baseline is Expectations & CasesOfRun {
  return baseline.seed !== undefined && baseline.features !== undefined;
}

/** Says whether an id stands for the same input in both runs. */
export function sameInputs(one: Partial<CasesOfRun>, other: Partial<CasesOfRun>): (id: string) => boolean {
  const [blockOf, otherBlockOf] = [inputsOf(one), inputsOf(other)];
  return (id) => (kindOf(id) === 'law' ? !!blockOf(id) && blockOf(id) === otherBlockOf(id) : kindOf(id) !== 'crash');
}

/** While answers depend on earlier requests, another outcome says something only after the same requests. */
export function inSameOrder(baseline: Expectations, run: Results): (id: string) => boolean {
  if (!baseline.dependsOnOrder || !recordsRun(baseline)) return () => true;
  const isSame = (fieldsOf: (cases: CasesOfRun) => unknown[]): boolean =>
    JSON.stringify(fieldsOf(baseline)) === JSON.stringify(fieldsOf(run));
  // The fixed cases come first, then the corpus, the laws and the user's vectors.
  const hasSameStart =
    !run.wasInterrupted && isSame((cases) => [offersOf(cases).sort(), cases.only, cases.entryPoints, cases.isRerouted]);
  const hasSameRest = hasSameStart && isSame(({ corpus, runs, inputs }) => [corpus, runs, inputs]);
  return (id) => (['law', 'user', 'control'].includes(kindOf(id)) ? hasSameRest : hasSameStart);
}

/** The cases that are expected to fail or to be skipped, and that were answered rightly. */
export function casesNowRight(baseline: Expectations, run: Results): string[] {
  const listed = [...readOutcomes(baseline.outcomes)].filter(([, stored]) => stored !== VARIES && stored !== NOT_SENT);
  if (listed.length === 0) return [];
  const tests = [sameInputs(baseline, run), inSameOrder(baseline, run), rightIn(run)];
  return listed.map(([id]) => id).filter((id) => tests.every((holds) => holds(id)));
}
