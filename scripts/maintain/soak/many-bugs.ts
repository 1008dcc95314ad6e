import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { integer, sample, shuffledSubarray } from 'fast-check';
import { caseOf } from '../../../properties/cases/case.js';
import { childProcess } from '../../../properties/implementations/child-process.js';
import type { Answer, Implementation } from '../../../properties/implementations/implementation.js';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { Calls } from '../../../properties/judge/calls.js';
import { Examiner } from '../../../properties/judge/examiner.js';
import { markCase } from '../../../properties/marks/mark-case.js';
import { MUTANTS } from '../../../properties/mutants/index.js';
import { layered, withMutants, type Layer } from '../../../properties/mutants/mutant.js';
import { STATE_MUTANTS } from '../../../properties/mutants/state.js';
import { updatedBaseline } from '../../../properties/gate/update.js';
import type { Report } from '../../../properties/report/report.js';
import { check } from '../../../properties/runner/check.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { readOutcome, readRequest, writeOutcome } from '../../../vectors/exchange.js';
import { packagePath } from '../../../vectors/package-files.js';

const DECLARATIONS = BUILT_IN_CLASSES.declarations;
/** Debian's, which has its python3-pymongo. */
export const PYTHON = '/usr/bin/python3';

/** Bugs that can be switched on in any number. */
export interface Bugs {
  readonly names: readonly string[];
  /** Those that depend on earlier requests. Each set has one. */
  readonly stateful: readonly string[];
  readonly implementationWith: (names: readonly string[]) => Implementation;
}

export interface Sizes {
  readonly sets: number;
  readonly seeds: number;
  readonly runs: number;
}

export function mutantBugs(): Bugs {
  const all = [...MUTANTS.filter(({ needsDriver }) => !needsDriver), ...STATE_MUTANTS];
  const nameOf = ({ rule, mistake }: { rule: string; mistake: string }): string => `${rule}: ${mistake}`;
  return {
    names: all.map(nameOf),
    stateful: STATE_MUTANTS.map(nameOf),
    implementationWith: (names) =>
      withMutants(
        referenceImplementation(),
        all.filter((each) => names.includes(nameOf(each))),
      ),
  };
}

export function portBugs(): Bugs {
  // The port reports no hooks, so two of its bugs cannot be seen.
  return bugsOfPort('port.py', ['port.py'], ['serialize-twice', 'hook-order']);
}

export function wirePortBugs(): Bugs {
  // Unacknowledged writes are a manner, and no bug.
  return bugsOfPort('wire_port.py', ['port.py', 'wire_port.py'], ['w0']);
}

function bugsOfPort(file: string, listers: readonly string[], unseen: readonly string[]): Bugs {
  const pathOf = (name: string): string => packagePath('..', 'shared', 'port', name);
  if (!existsSync(pathOf(file))) throw new Error(`This campaign needs the port in ../shared/port/${file}`);
  const listed = listers.flatMap((name) =>
    execFileSync(PYTHON, [pathOf(name), '--list'], { encoding: 'utf8' }).split('\n'),
  );
  // This one spoils every document, and so hides the rest.
  const leftOut = ['', 'frame-len', ...unseen];
  return {
    names: listed.filter((name) => !leftOut.includes(name)),
    stateful: ['props-cache', 'buffer-reuse', 'depth-leak', 'typemap-sticky'],
    implementationWith: (names) =>
      childProcess(PYTHON, [pathOf(file), ...(names.length > 0 ? [names.join()] : [])], {
        keepsSpare: true,
        timeoutMs: 30_000,
      }),
  };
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

/** Whether one of the report's problems has a case that this bug alone fails. */
async function isShown(bug: string, { problems = [] }: Report, bugs: Bugs): Promise<boolean> {
  const implementation = bugs.implementationWith([bug]);
  const calls = new Calls(await implementation.start(DECLARATIONS), BUILT_IN_CLASSES);
  const examiner = new Examiner(implementation, calls, BUILT_IN_CLASSES, true);
  try {
    for (const { failure } of problems) {
      const request = readRequest(failure.request);
      await examiner.restart();
      await examiner.replay((failure.earlier ?? []).map((each) => readRequest(each.request)));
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
      const shown = await isShown(bug, report, bugs);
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
    differs ||= !isDeepStrictEqual(gist(without), gist(beside));
    return next(request);
  };
  const [identity] = await Promise.all([pair[0].start(DECLARATIONS), pair[1].start(DECLARATIONS)]);
  const reference = layered(referenceImplementation({ int64: identity.int64 }), asksBoth);
  const start: Implementation['start'] = (classes) => reference.start(classes).then(() => identity);
  await check({ ...reference, start }, { runs });
  await Promise.all(pair.map((each) => each.stop()));
  return differs;
}

/** A baseline of eight bugs: how many other seeds break it, and how many new bugs it hides. */
export async function baselineOfEight(bugs: Bugs, { sets, seeds, runs }: Sizes): Promise<boolean> {
  const counts = { seeds: 0, broken: 0, added: 0, hidden: 0, unseen: 0 };
  for (const [index, set] of drawSets(bugs, 8, sets).entries()) {
    const baseline = updatedBaseline(await check(bugs.implementationWith(set), { strict: true, runs }));
    for (const seed of sample(integer({ min: 2 }), { seed: index, numRuns: Math.ceil(seeds / sets), unbiased: true })) {
      const {
        verdict,
        problems = [],
        rules,
      } = await check(bugs.implementationWith(set), { strict: true, runs, baseline, seed });
      counts.seeds++;
      if (verdict === 'pass') continue;
      counts.broken++;
      const unknown = problems
        .filter((problem) => problem.baseline?.status === 'new')
        .map(({ rule, needs, failure }) => [rule, needs, failure.input]);
      console.log(
        `Seed ${seed} breaks the baseline of ${set.join(' | ')}`,
        unknown,
        rules.filter((rule) => rule.baseline?.nowPassing).map(({ id }) => id),
      );
    }
    const others = bugs.names.filter((name) => !set.includes(name));
    for (const bug of sample(shuffledSubarray(others, { minLength: 3, maxLength: 3 }), {
      seed: index,
      numRuns: 1,
      unbiased: true,
    }).flat()) {
      const isCaught = async (count: number): Promise<boolean> =>
        (await check(bugs.implementationWith([...set, bug]), { strict: true, baseline, runs: count })).verdict ===
        'fail';
      counts.added++;
      if ((await isCaught(0)) || (await isCaught(runs))) continue;
      const isHidden = await changesAnAnswer(bug, set, bugs, runs);
      counts[isHidden ? 'hidden' : 'unseen']++;
      console.log(`${isHidden ? 'Hidden' : 'Changes no answer'}: ${bug} | beside ${set.join(' | ')}`);
    }
  }
  console.log(
    `${counts.broken} of ${counts.seeds} seeds break a baseline of eight bugs. Of ${counts.added} new ones it hides ${counts.hidden}, and ${counts.unseen} change no answer.`,
  );
  return counts.broken + counts.hidden === 0;
}
