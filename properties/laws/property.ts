import { asyncProperty, pre, toStringMethod } from 'fast-check';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { Calls } from '../answers/calls.js';
import { Examiner } from '../answers/examiner.js';
import { failureText } from '../answers/failure-text.js';
import { INVALID_BSON, NO_VALID_ANSWER, REFUSED_VALID_INPUT } from '../answers/mismatch.js';
import { requestOf, type Case } from '../cases/case.js';
import type { PortableProperty } from '../generators/portable.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { ShrunkByStructure } from '../generators/shrinking/shrunk-by-structure.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { inProcess, type Codec } from '../implementations/in-process.js';
import { requestText } from '../show/exchange-text.js';
import { tryLaw } from './law-trial.js';
import { callsFor, cannotBeChecked, isAgreement, lackOfFeatures, type Law } from './law.js';

/** An implementation that has skipped so many of a law's cases, and judged none, can't be asked about the law. */
const MAX_SKIPPED_AT_FIRST = 100;

/** What was expected, where a law failed before it had a result to compare. Its own sentences say so themselves. */
const IN_PLACE_OF: Readonly<Record<string, string>> = {
  [NO_VALID_ANSWER]: 'an answer',
  [REFUSED_VALID_INPUT]: 'no exception',
  [INVALID_BSON]: 'valid BSON',
};

interface StartedImplementation {
  readonly identity: Identity;
  readonly calls: Calls;
  readonly implementation: Implementation;
}

const started = new WeakMap<object, Promise<StartedImplementation>>();

/** All laws share one start of an implementation. */
function start(given: Implementation | Codec): Promise<StartedImplementation> {
  const begin = async (): Promise<StartedImplementation> => {
    const implementation = 'answer' in given ? given : inProcess(given);
    const identity = await implementation.start(BUILT_IN_CLASSES.declarations);
    return { identity, implementation, calls: new Calls(identity, BUILT_IN_CLASSES) };
  };
  const starting = started.get(given) ?? begin();
  started.set(given, starting);
  return starting;
}

export async function whyNotCheckable(law: Law, implementation: Implementation | Codec): Promise<string | undefined> {
  return lackOfFeatures(law, (await start(implementation)).identity);
}

export function propertyOf(law: Law, given: Implementation | Codec): PortableProperty<[Case]> {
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

  const property = asyncProperty(new ShrunkByStructure(law.cases).map(printed), async (testCase) => {
    const [via] = callsFor(law, testCase, examiner.calls);
    const input = via && keepWithin(testCase, examiner.calls.limitsOf(via));
    const { failure, skip, isComplete } = input ? await tryLaw(law, input, examiner) : {};
    if (!failure && !isComplete && judged === 0) skipped.push(skip?.reason ?? 'it lacks a feature that they need');
    pre(!!failure || !!isComplete);
    judged++;
    if (!failure) return;
    const { input: call, expected: accepted, actual, explanation: why } = failureText(failure);
    const expected = [...new Set(accepted)].join(' or ') || (IN_PLACE_OF[why] ?? why);
    failures.set(testCase, `${call} /* expected: ${expected}; actual: ${actual} */`);
    throw new Error(
      `${law.statement}\n  input     ${call}\n  expected  ${expected}\n  actual    ${actual}\n  why       ${why}`,
    );
  });
  const prepare = async (): Promise<void> => {
    const { implementation, calls } = await start(given);
    const allSkipped =
      skipped.length >= MAX_SKIPPED_AT_FIRST && judged === 0 ? `no case could be judged: ${skipped[0]}` : undefined;
    const obstacle = (await whyNotCheckable(law, given)) ?? allSkipped;
    if (obstacle) throw cannotBeChecked(law, obstacle);
    examiner ??= new Examiner(implementation, calls, BUILT_IN_CLASSES, isAgreement(law));
  };
  // What `prepare` throws is no counterexample, so it stays outside the predicate. fast-check 5 calls only `run`.
  // Version 4 calls the hook first, and that keeps the start of a process out of its `timeout`.
  const run = property.run.bind(property);
  property.run = (inputs) => prepare().then(() => run(inputs));
  return property.beforeEach((configuredHook) => Promise.resolve(configuredHook()).then(prepare));
}
