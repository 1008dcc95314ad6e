import { integer, sample, shuffledSubarray } from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { Calls } from '../../../properties/answers/calls.js';
import { Examiner } from '../../../properties/answers/examiner.js';
import { caseOf } from '../../../properties/cases/case.js';
import { markCase } from '../../../properties/cases/marks/mark-case.js';
import type { Answer, Implementation } from '../../../properties/implementations/implementation.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { layered, type Layer } from '../../../properties/mutants/mutant.js';
import type { ProblemReport, Report } from '../../../properties/report/report.js';
import { updatedBaseline } from '../../../properties/report/update-baseline.js';
import { check } from '../../../properties/runner/check.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { readOutcome, readRequest, writeOutcome } from '../../../vectors/exchange.js';
import type { Bugs } from './bugs.js';

const DECLARATIONS = BUILT_IN_CLASSES.declarations;

export interface Sizes {
  readonly sets: number;
  readonly seeds: number;
  readonly runs: number;
}

function drawSets({ names, stateful }: Bugs, size: number, count: number): string[][] {
  const others = shuffledSubarray(
    names.filter((name) => !stateful.includes(name)),
    { minLength: size - 1, maxLength: size - 1 },
  );
  return sample(others, { seed: size, numRuns: count, unbiased: true }).map((set, index) => [
    ...set,
    stateful[index % stateful.length] as string,
  ]);
}

/** Whether the implementation fails the case of one of these problems. */
async function failsOneOf(problems: readonly ProblemReport[], implementation: Implementation): Promise<boolean> {
  const calls = new Calls(await implementation.start(DECLARATIONS), BUILT_IN_CLASSES);
  const examiner = new Examiner(implementation, calls, BUILT_IN_CLASSES, true);
  try {
    for (const { failure } of problems) {
      const request = readRequest(failure.request);
      await examiner.restart();
      for (const each of failure.earlier ?? []) await examiner.send(readRequest(each.request));
      const accepted = failure.accepted.map((outcome) => readOutcome(outcome, request.op));
      if (
        (await examiner.tryVector(markCase(caseOf(request), calls.limitsOf(request.via ?? calls.primary)), accepted))
          .failure
      )
        return true;
    }
    return false;
  } finally {
    await implementation.stop();
  }
}

/** Six bugs at once: how many get a problem of their own, and how many have the rule that they break alone shown as passed. */
export async function sixAtOnce(bugs: Bugs, { sets, runs }: Sizes): Promise<boolean> {
  const counts = { bugs: 0, shown: 0, passed: 0 };
  const brokenAlone = new Map<string, string | undefined>();
  for (const set of drawSets(bugs, 6, sets)) {
    const report = await check(bugs.implementationWith(set), { strict: true, runs });
    for (const bug of set) {
      if (!brokenAlone.has(bug))
        brokenAlone.set(bug, (await check(bugs.implementationWith([bug]), { runs: 0 })).problems?.[0]?.rule);
      const shown = await failsOneOf(report.problems ?? [], bugs.implementationWith([bug]));
      const passed = report.rules.some(({ id, status }) => id === brokenAlone.get(bug) && status === 'pass');
      counts.bugs++;
      counts.shown += Number(shown);
      counts.passed += Number(passed);
      if (!shown || passed)
        console.log(
          `${shown ? '' : 'No problem. '}${passed ? 'Shown as passed. ' : ''}${bug} | among ${set.join(' | ')}`,
        );
    }
  }
  console.log(
    `Of ${counts.bugs} bugs in sets of six, ${counts.shown} get a failure, and ${counts.passed} have their rule shown as passed.`,
  );
  return counts.shown >= 0.9 * counts.bugs && counts.passed === 0;
}

/** Whether any request of a run gets another answer once the bug joins the others. One of those may subsume it. */
async function changesAnAnswer(bug: string, set: readonly string[], bugs: Bugs, runs: number): Promise<boolean> {
  const pair = [bugs.implementationWith(set), bugs.implementationWith([...set, bug])] as const;
  const gist = (answer: Answer): unknown =>
    answer.kind === 'bson' || answer.kind === 'value'
      ? writeOutcome(answer)
      : 'className' in answer && answer.className;
  let differs = false;
  // The reference answers the run, so that no case is left out for the sake of a known problem.
  const asksBoth: Layer = async (request, next) => {
    const [without, beside] = await Promise.all([pair[0].answer(request), pair[1].answer(request)]);
    // An insert gets an _id at random.
    differs ||= request.via !== 'insert' && !isDeepStrictEqual(gist(without), gist(beside));
    return next(request);
  };
  const [identity] = await Promise.all([pair[0].start(DECLARATIONS), pair[1].start(DECLARATIONS)]);
  const reference = layered(referenceImplementation({ int64: identity.int64 }), asksBoth);
  const start: Implementation['start'] = (classes) => reference.start(classes).then(() => identity);
  await check({ ...reference, start }, { runs });
  await Promise.all(pair.map((each) => each.stop()));
  return differs;
}

/** Counts what a run costs. */
function metered(implementation: Implementation): [Implementation, { requests: number; restarts: number }] {
  const cost = { requests: 0, restarts: 0 };
  const counting = layered(implementation, (request, next) => (cost.requests++, next(request)));
  return [{ ...counting, restart: async () => (cost.restarts++, implementation.restart?.()) }, cost];
}

/** A baseline of eight bugs as a gate: on its own seed, on others, and with a new bug. */
export async function baselineOfEight(bugs: Bugs, { sets, seeds, runs }: Sizes): Promise<boolean> {
  const counts = { redOnOwnSeed: 0, seeds: 0, broken: 0, added: 0, hidden: 0, unseen: 0, misled: 0 };
  const most = { requests: 0, restarts: 0, ofSearch: 0 };
  const [flawless, least] = metered(bugs.implementationWith([]));
  await check(flawless, { strict: true, runs });
  for (const [index, set] of drawSets(bugs, 8, sets).entries()) {
    const baseline = updatedBaseline(await check(bugs.implementationWith(set), { strict: true, runs }));
    const note = (name: keyof typeof counts, ...details: unknown[]): void => {
      counts[name]++;
      console.log(`${name}, beside ${set.join(' | ')}:`, ...details);
    };
    const drawn = { seed: index, unbiased: true };

    for (const seed of [1, ...sample(integer({ min: 2 }), { ...drawn, numRuns: Math.ceil(seeds / sets) })]) {
      const [implementation, cost] = metered(bugs.implementationWith(set));
      const report = await check(implementation, { strict: true, runs, baseline, seed });
      if (seed === 1 && report.verdict !== 'pass') note('redOnOwnSeed');
      counts.seeds += Number(seed !== 1);
      const kind = seed === 1 ? 'requests' : 'ofSearch';
      most[kind] = Math.max(most[kind], cost.requests / least.requests);
      if (seed === 1) most.restarts = Math.max(most.restarts, cost.restarts);
      if (report.verdict !== 'pass')
        note(
          'broken',
          seed,
          newIn(report).map(({ rule, failure }) => [rule, failure.input]),
        );
    }

    const others = shuffledSubarray(
      bugs.names.filter((name) => !set.includes(name)),
      { minLength: 3, maxLength: 3 },
    );
    for (const bug of sample(others, { ...drawn, numRuns: 1 }).flat()) {
      const gate = (count: number): Promise<Report> =>
        check(bugs.implementationWith([...set, bug]), { strict: true, baseline, runs: count });
      counts.added++;
      let report = await gate(0);
      if (report.verdict !== 'fail') report = await gate(runs);
      const lead = newIn(report).slice(0, 1);
      if (report.verdict !== 'fail') note((await changesAnAnswer(bug, set, bugs, runs)) ? 'hidden' : 'unseen', bug);
      else if (!(await failsOneOf(lead, bugs.implementationWith([bug])))) note('misled', bug, lead[0]?.failure.input);
    }
  }
  console.log(
    `${counts.redOnOwnSeed} of ${sets} baselines of eight bugs are red on their own seed, and on ${counts.broken} of ${counts.seeds} others. A green gate takes at most`,
    `${most.requests.toFixed(2)} times the requests of a run without bugs, and ${most.restarts} restarts.`,
    `A search, which shrinks its failures, takes at most ${most.ofSearch.toFixed(2)} times.`,
    `Of ${counts.added} new bugs it hides ${counts.hidden}, ${counts.unseen} change no answer, and ${counts.misled} lead`,
    `with a case that the new bug alone passes.`,
  );
  return counts.redOnOwnSeed + counts.hidden + counts.misled === 0 && most.requests <= 1.5;
}

function newIn({ problems = [] }: Report): ProblemReport[] {
  return problems.filter(({ baseline }) => baseline?.status === 'new');
}
