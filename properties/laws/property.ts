import { asyncProperty, pre, toStringMethod, type IAsyncProperty } from 'fast-check';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { InputError } from '../../vectors/input-error.js';
import { Calls } from '../answers/calls.js';
import { Examiner } from '../answers/examiner.js';
import { failureText } from '../answers/failure-text.js';
import { gaveNoAnswer } from '../answers/trial-result.js';
import { requestOf, type Case } from '../cases/case.js';
import { withOwnShrinking } from '../generators/internals/drawn.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { requestText } from '../show/exchange-text.js';
import { tryLaw } from './law-trial.js';
import { callsFor, isAgreement, type Law } from './law.js';

/** An implementation that has skipped so many of a law's cases, and judged none, can't be asked about the law. */
const MAX_SKIPPED_AT_FIRST = 100;

interface Started {
  readonly identity: Identity;
  readonly calls: Calls;
  readonly implementation: Implementation;
}

const started = new WeakMap<object, Promise<Started>>();

/** All laws share one start of an implementation. */
function start(given: Implementation | Codec): Promise<Started> {
  const begin = async (): Promise<Started> => {
    const implementation = 'answer' in given ? given : inProcess(given);
    const identity = await implementation.start(BUILT_IN_CLASSES.declarations);
    return { identity, implementation, calls: new Calls(identity, BUILT_IN_CLASSES) };
  };
  const starting = started.get(given) ?? begin();
  started.set(given, starting);
  return starting;
}

export async function whyNotCheckable(
  { needs }: Law,
  implementation: Implementation | Codec,
): Promise<string | undefined> {
  const { name, features } = (await start(implementation)).identity;
  const missing = needs.filter((feature) => !features.includes(feature));
  return missing.length > 0 ? `${name} does not declare the feature ${missing.join(' or ')}` : undefined;
}

export function propertyOf(law: Law, given: Implementation | Codec): IAsyncProperty<[Case]> {
  const failures = new WeakMap<Case, string>();
  const printed = (testCase: Case): Case => {
    const copy = { ...testCase };
    return Object.defineProperty(copy, toStringMethod, {
      value: () => failures.get(copy) ?? requestText(requestOf(copy)),
    });
  };
  let examiner: Examiner;
  let judged = 0;
  const skipped: string[] = [];

  const property = asyncProperty(withOwnShrinking(law.cases).map(printed), async (testCase) => {
    const [via] = callsFor(law, testCase, examiner.calls);
    const input = via && keepWithin(testCase, examiner.calls.limitsOf(via));
    const { failure, skip, isComplete } = input ? await tryLaw(law, input, examiner) : {};
    if (!failure && !isComplete && judged === 0) skipped.push(skip?.reason ?? 'it lacks a feature that they need');
    pre(!!failure || !!isComplete);
    judged++;
    if (!failure) return;
    const { input: call, expected: accepted, actual, explanation: why } = failureText(failure);
    const expected = [...new Set(accepted)].join(' or ') || (gaveNoAnswer(failure) ? 'an answer' : why);
    failures.set(testCase, `${call} /* expected: ${expected}; actual: ${actual} */`);
    throw new Error(
      `${law.statement}\n  input     ${call}\n  expected  ${expected}\n  actual    ${actual}\n  why       ${why}`,
    );
  });
  // What a hook throws is no counterexample, so fast-check does not shrink it.
  return property.beforeEach(async (configuredHook) => {
    await configuredHook();
    const { implementation, calls } = await start(given);
    const allSkipped =
      skipped.length >= MAX_SKIPPED_AT_FIRST && judged === 0 ? `no case could be judged: ${skipped[0]}` : undefined;
    const obstacle = (await whyNotCheckable(law, given)) ?? allSkipped;
    if (obstacle) throw new InputError(`The law ${law.id} cannot be checked: ${obstacle}`);
    examiner ??= new Examiner(implementation, calls, BUILT_IN_CLASSES, isAgreement(law));
  });
}
