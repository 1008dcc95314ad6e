import { setImmediate as nextTurn } from 'node:timers/promises';
import { BUILT_IN_CLASSES } from '../../vectors/class-table.js';
import { hasTag, type Feature, type Rule } from '../../vectors/rules.js';
import type { Vector } from '../../vectors/vector.js';
import { Calls } from '../answers/calls.js';
import { Examiner } from '../answers/examiner.js';
import { caseOf } from '../cases/case.js';
import { markCase, type MarkedCase } from '../cases/marks/mark-case.js';
import { plainestFirst, type FixedCase } from '../fixed-cases/index.js';
import { builtInVectors } from '../fixed-cases/stress-vectors.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import { CostlyParts } from './costly-parts.js';
import type { Plan } from './plan.js';
import { checkItAnswers, checkItSends } from './probes.js';

/** What the steps of a run share. */
export interface Run {
  readonly plan: Plan;
  readonly identity: Identity;
  readonly examiner: Examiner;
  /** The built-in vectors. */
  readonly vectors: readonly Vector[];
  /** Their cases, the plainest first. */
  readonly vectorCases: readonly FixedCase[];
  /** Whether any case may matter to the rules that were asked for. */
  readonly sendsAll: boolean;
  /** What is known to end or hang the adapter. */
  readonly crashingParts: CostlyParts;
  /** The rules whose results mean nothing, each with the failing rule that it rests on. No case that has one is sent. */
  readonly maskedBy: Map<string, string>;
  /** How many vectors have a part. The rarer a part is, the more it says of a bug that needs it. */
  readonly commonness: (part: string) => number;
}

export async function startRun(implementation: Implementation, plan: Plan): Promise<Run> {
  const classes = plan.vectors?.classes ?? BUILT_IN_CLASSES;
  // The vectors load while the adapter starts.
  const [identity, vectors] = await Promise.all([
    implementation.start(classes.declarations),
    plan.builtInVectors ?? nextTurn().then(builtInVectors),
  ]);
  // A baseline knows the cases of a whole run, so with one a run sends no others.
  const calls = new Calls(identity, classes, plan.entryPoints, { mayReroute: !plan.baseline });
  const examiner = new Examiner(implementation, calls, classes, plan.differential);
  await checkItAnswers(examiner, identity);
  await checkItSends(examiner);
  const sendsAll = !plan.selected || [...plan.selected].some((rule) => hasTag(rule, 'process'));
  let counts: Map<string, number> | undefined;
  return {
    plan,
    identity,
    vectors,
    vectorCases: plainestFirst(vectors),
    sendsAll,
    examiner,
    crashingParts: new CostlyParts(),
    maskedBy: new Map(),
    commonness: (part) => (counts ??= countParts(vectors, calls)).get(part) ?? 0,
  };
}

function countParts(vectors: readonly Vector[], calls: Calls): Map<string, number> {
  const counts = new Map<string, number>();
  const anyCall = { ...calls.limitsOf(calls.primary), via: undefined };
  for (const { request } of vectors)
    for (const part of markCase(caseOf(request), anyCall).marks.parts) counts.set(part, (counts.get(part) ?? 0) + 1);
  return counts;
}

/** The rule of the case, or of its vector, whose results mean nothing. */
export function maskedRuleIn({ maskedBy }: Run, { marks }: MarkedCase, ownRule?: string): string | undefined {
  return [...maskedBy.keys()].find((rule) => rule === ownRule || marks.exercises(rule));
}

/** Whether the case has to do with a rule that was asked for. */
export function isWanted(
  { plan: { selected }, sendsAll }: Run,
  { marks }: MarkedCase,
  ...rules: (string | undefined)[]
): boolean {
  return sendsAll || !selected || [...rules, ...marks.parts].some((part) => selected.has(part ?? ''));
}

/** Whether a case in this direction can have to do with one of the rules or laws that were asked for. */
export function mayMatter(op: Feature, asked: readonly Pick<Rule, 'needs'>[] | undefined): boolean {
  const otherOp = op === 'encode' ? 'decode' : 'encode';
  return asked?.some(({ needs }) => needs.includes(op) || !needs.includes(otherOp)) ?? true;
}
