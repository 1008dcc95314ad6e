import { hasTag } from '../../vectors/rules.js';
import { isAsGrave, type Failure } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { plainVersions } from '../generators/shrinking/plain-versions.js';
import { sortedBy } from '../report/order.js';
import { levelOf } from './problem.js';
import { maskedRuleIn, type Run } from './run.js';
import type { Probe } from './shrink.js';

/**
 * The parts that a failure needs, the rarest first: make one part plain, and ask again (DDSET, Gopinath and others,
 * ISSTA 2020).
 */
export async function* needsOf(
  failure: Failure,
  { ask, mayFailOtherwise }: Probe,
  run: Run,
): AsyncGenerator<string, void> {
  const parts = failure.input.marks.parts.filter((part) => !hasTag(part, 'incidental'));
  const failsInOneOf = async (versions: readonly MarkedCase[]): Promise<boolean> => {
    for (const version of versions) {
      const found = await ask(version);
      if (found && isAsGrave(found, failure)) return true;
    }
    return false;
  };
  // A missing check is one problem, whatever else the input holds. But each class has its own checks of its arguments.
  const isRefusal = (part: string): boolean =>
    failure.input.marks.refuses(part) && failure.answer.kind === 'bson' && !failure.input.testCase.form;
  const needs: string[] = [];
  for (const part of sortedBy(parts, (each) => [Number(!isRefusal(each)), run.commonness(each)])) {
    const versions = [...plainVersions(failure.input, part)].filter((version) => !mayFailOtherwise(version));
    const telling = versions.filter(({ marks }) => needs.every((need) => marks.has(need)));
    // It comes with a rarer need, and says nothing more, unless it makes a warning of the failure.
    if (telling.length === 0 && versions.length > 0 && levelOf(part, failure) === 'must') continue;
    // What can't be taken out may well be needed.
    if (await failsInOneOf(telling.length > 0 ? telling : versions)) continue;
    needs.push(part);
    yield part;
  }
}

/** For a costly failure, where each part that it does not need takes another crash, timeout or measurement. */
export async function rarestNeedOf(failure: Failure, run: Run): Promise<string | undefined> {
  const probe: Probe = {
    ask: async (input) => (await run.examiner.retry(failure, input)).failure,
    mayFailOtherwise: (input) =>
      !!maskedRuleIn(run, input) || (!!run.crashingParts.foundIn(input) && !run.crashingParts.foundIn(failure.input)),
  };
  const { value } = await needsOf(failure, probe, run).next();
  return value ?? undefined;
}
