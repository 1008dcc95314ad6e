import { BUILT_IN_CLASSES, ClassTable, type ClassDeclaration } from '../../vectors/class-table.js';
import { writeOutcome, writeRequest, type Outcome, type Request } from '../../vectors/exchange.js';
import { MEMORY_RULE, ruleById } from '../../vectors/rules.js';
import { failureText } from '../answers/failure-text.js';
import { gaveNoAnswer, viaOf } from '../answers/trial-result.js';
import type { FailureReport, ReplaySettings } from '../report/report.js';
import { requestText } from '../show/exchange-text.js';
import { classesNamedIn, reproducer } from '../show/reproducer.js';
import type { Run } from './run.js';
import type { FailedTrial } from './trial.js';

/** A failing case for programs and for people, with its script and the way to replay it. */
export function failureReport(
  rule: string,
  failure: FailedTrial,
  run: Run,
  earlier: readonly Request[] = [],
): FailureReport {
  const { classes, calls } = run.examiner;
  const { seed, replay = replayInProcess } = run.plan;
  const { origin, expected, answer, mismatch, input } = failure;
  const byItsCall = (request: Request): Request => ({ ...request, via: request.via ?? calls.primary });
  const request = byItsCall(failure.request);
  const ownClasses = ownClassesIn([...earlier, request], expected, classes);
  const int64 = calls.int64Of(viaOf(input.marks));
  const script = {
    ...{ rule: ruleById(mismatch.rule ?? rule), earlier: earlier.map(byItsCall), request, expected, classes, int64 },
    ...{ hooks: mismatch.hooks, givesNoAnswer: gaveNoAnswer(failure) || origin.varies },
  };
  return {
    foundBy: { kind: origin.kind, name: origin.name },
    failingVectors: [origin.name],
    earlier:
      earlier.length > 0
        ? earlier.map((each) => ({ request: writeRequest(each), input: requestText(byItsCall(each)) }))
        : undefined,
    request: writeRequest(failure.request),
    accepted: expected.map(writeOutcome),
    answer:
      answer.kind === 'breakdown'
        ? { breakdown: answer.cause, message: answer.message, stderr: answer.stderr }
        : writeOutcome(answer),
    classes: ownClasses.length > 0 ? ownClasses : undefined,
    ...failureText(failure),
    // A bad exit has no case, and a law may fail a result without saying what is right.
    script: expected.length > 0 || rule === MEMORY_RULE ? reproducer(script) : undefined,
    replay: replay({ seed, runs: origin.runs ?? 0, only: rule, foundBy: origin.kind }),
  };
}

/** The classes that the requests name, other than the built-in ones. */
function ownClassesIn(
  requests: readonly Request[],
  expected: readonly Outcome[],
  classes: ClassTable,
): ClassDeclaration[] {
  const named = classesNamedIn(requests, expected, classes).map(({ declaration }) => declaration);
  return named.filter(({ name }) => !BUILT_IN_CLASSES.find(name));
}

function replayInProcess({ seed, runs, only }: ReplaySettings): string {
  return `check(implementation, { seed: ${seed}, runs: ${runs}${only ? `, only: ['${only}']` : ''} })`;
}
