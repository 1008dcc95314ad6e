import { createHash } from 'node:crypto';
import { sample } from 'fast-check';
import { editionOf, hasOwnCases } from '../../vectors/entry-points.js';
import { CLEAN_EXIT_RULE, REPEATABLE_RULE } from '../../vectors/rules.js';
import { tryLaw } from '../laws/law-trial.js';
import type { Trial } from './trial.js';
import { LAWS } from '../laws/index.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import type { Run } from './run.js';

/** A block is this many cases of one law. It has a seed of its own, and is the unit that shards share out. */
const BLOCK_CASES = 25;
/** A case that goes through the server costs about five times as much, so fewer of a block do. */
const TURNS = [
  { edition: 2, cases: 2 },
  { edition: 3, cases: 1 },
];
const CASES_OF_A_CALL_OF_ITS_OWN = 6;

/** The laws in turn, a block of each at a time, so that a longer run begins with the cases of a shorter one. */
export function* lawTrials(run: Run, deadline: number, onBlock: (runs: number) => void): Generator<Trial> {
  const { plan, examiner, ledger } = run;
  const { calls } = examiner;
  const laws = LAWS.filter((law) => plan.differential || !law.isDifferential);
  // Any case may be what breaks these.
  const sendsAll = run.isSelected(REPEATABLE_RULE) || run.isSelected(CLEAN_EXIT_RULE);
  for (let block = 0; performance.now() < deadline; block++) {
    const round = Math.floor(block / laws.length);
    const law = laws[block % laws.length];
    const count = Math.min(BLOCK_CASES, plan.runs - round * BLOCK_CASES);
    if (count <= 0 || !law) break;
    // Offset by the round, or a shard could get the same laws every time.
    if (!run.owns(round + (block % laws.length))) continue;
    const runs = round * BLOCK_CASES + count;
    const seed = createHash('sha1').update(`${plan.seed} ${law.id} ${round}`).digest().readInt32LE();
    const judge: Trial['judge'] = (input) => tryLaw(law, input, examiner, run.isFatal);
    onBlock(runs);
    for (const [index, testCase] of sample(law.inputs, {
      seed,
      numRuns: law.vias ? Math.min(count, CASES_OF_A_CALL_OF_ITS_OWN) : count,
    }).entries()) {
      const [first, ...others] = calls.carrying(testCase.op).filter((via) => law.vias?.includes(via) ?? true);
      // Each edition's calls take their own turns, so that an older baseline meets the cases that it has seen.
      const inTurn = TURNS.map(({ edition, cases }) => {
        const vias = others.filter((via) => editionOf(via) === edition && !hasOwnCases(via));
        return index < cases ? vias[(round * cases + index) % vias.length] : undefined;
      });
      for (const via of [first, ...inTurn].filter((each) => each !== undefined)) {
        const input = keepWithin(testCase, calls.limitsOf(via));
        if (!input || !(sendsAll || ledger.tally.isSelected(input.marks, law.rule))) continue;
        const origin = { kind: 'law', name: law.id, runs, place: block * BLOCK_CASES + index } as const;
        yield {
          origin,
          input,
          judge,
          edition: Math.max(law.since ?? 1, via === calls.primary ? 1 : editionOf(via)),
          ownRule: law.rule,
          isCounted: true,
        };
      }
    }
  }
}
