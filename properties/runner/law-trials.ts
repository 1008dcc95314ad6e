import { sample } from 'fast-check';
import { createHash } from 'node:crypto';
import { EDITION } from '../../vectors/rules.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { LAWS } from '../laws/index.js';
import { tryLaw } from '../laws/law-trial.js';
import { callsFor, isAgreement, type Law } from '../laws/law.js';
import { owns } from './options.js';
import { isWanted, type Run } from './run.js';
import { Tally } from './tally.js';
import type { Trial } from './trial.js';

/** A block is this many cases of one law. It has a seed of its own, and is the unit that shards share out. */
const BLOCK_CASES = 25;
/** A case that goes through the server costs about five times as much, so only so many of a block take another call. */
const CASES_BY_ANOTHER_CALL = 3;
const CASES_OF_A_CALL_OF_ITS_OWN = 6;

function casesOfBlock(law: Law, runs: number): number {
  return law.vias ? Math.min(runs, CASES_OF_A_CALL_OF_ITS_OWN) : runs;
}

/** How many cases a run with this many `runs` draws for the law. */
export function casesDrawnFor(law: Law, runs: number): number {
  return Math.floor(runs / BLOCK_CASES) * casesOfBlock(law, BLOCK_CASES) + casesOfBlock(law, runs % BLOCK_CASES);
}

/** The laws in turn, a block of each at a time, so that a longer run begins with the cases of a shorter one. */
export function* lawTrials(run: Run, tally: Tally): Generator<Trial> {
  const { plan, examiner, hazards } = run;
  const { calls } = examiner;
  const hasNeedsOf = ({ needs }: Law): boolean => needs.every((feature) => run.identity.features.includes(feature));
  const laws = LAWS.filter((law) => hasNeedsOf(law) && (plan.differential || !isAgreement(law)));
  for (let block = 0; performance.now() < plan.deadline; block++) {
    const round = Math.floor(block / laws.length);
    const law = laws[block % laws.length];
    const count = Math.min(BLOCK_CASES, plan.runs - round * BLOCK_CASES);
    if (count <= 0 || !law) break;
    // Offset by the round, or a shard could get the same laws every time.
    if (!owns(plan, round + (block % laws.length))) continue;
    const runs = (tally.runs = round * BLOCK_CASES + count);
    const seed = createHash('sha1').update(`${plan.seed} ${law.id} ${round}`).digest().readInt32LE();
    const judge: Trial['judge'] = (input) => tryLaw(law, input, examiner, (next) => !!hazards.foundIn(next));
    const numRuns = casesOfBlock(law, count);
    for (const [index, testCase] of sample(law.cases, { seed, numRuns }).entries()) {
      const [first, ...others] = callsFor(law, testCase, calls);
      const inTurn =
        index < CASES_BY_ANOTHER_CALL ? others[(round * CASES_BY_ANOTHER_CALL + index) % others.length] : undefined;
      for (const via of [first, inTurn].filter((each) => each !== undefined)) {
        const input = keepWithin(testCase, calls.limitsOf(via));
        // Any other law may go on to a request that exercises more rules than its first.
        if (!input || (isAgreement(law) && !isWanted(run, input))) continue;
        const origin = {
          kind: 'law',
          name: law.id,
          edition: EDITION,
          runs,
          place: block * BLOCK_CASES + index,
        } as const;
        yield { origin, input, judge, ownRule: law.rule, isCounted: true };
      }
    }
  }
}
