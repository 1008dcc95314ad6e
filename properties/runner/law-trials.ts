import { sample } from 'fast-check';
import { createHash } from 'node:crypto';
import type { Via } from '../../vectors/calls.js';
import { writeRequest } from '../../vectors/exchange.js';
import { requestOf } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import { keepWithin } from '../generators/shrinking/keep-within.js';
import { LAWS } from '../laws/index.js';
import { tryLaw } from '../laws/law-trial.js';
import { callsFor, cannotBeChecked, isAgreement, lackOfFeatures, type Law } from '../laws/law.js';
import { digestOf } from '../gate/outcomes.js';
import { BLOCK_CASES, generatedId } from '../gate/results.js';
import { owns } from './plan.js';
import type { Recorder } from './recorder.js';
import { mayMatter, type Run } from './run.js';
import type { Trial } from './trial.js';

/** A case that goes through the server costs about five times as much, so only so many of a block take another call. */
const CASES_BY_ANOTHER_CALL = 2;
const CASES_OF_A_CALL_OF_ITS_OWN = 6;

const DIRECTIONS = ['encode', 'decode'] as const;

function casesOfBlock(law: Law, runs: number): number {
  return law.vias ? Math.min(runs, CASES_OF_A_CALL_OF_ITS_OWN) : runs;
}

/** How many cases a run with this many `runs` draws for the law. */
export function casesDrawnFor(law: Law, runs: number): number {
  return Math.floor(runs / BLOCK_CASES) * casesOfBlock(law, BLOCK_CASES) + casesOfBlock(law, runs % BLOCK_CASES);
}

/** The laws in turn, a block of each at a time, so that a longer run begins with the cases of a shorter one. */
export function* lawTrials(run: Run, recorder: Recorder): Generator<Trial> {
  const { plan, examiner } = run;
  const laws = (plan.laws ?? LAWS).filter((law) => !obstacleTo(law, run));
  const deadline = performance.now() + (plan.durationMs ?? Infinity);
  for (let round = 0; round * BLOCK_CASES < plan.runs && (round === 0 || performance.now() < deadline); round++) {
    const runs = Math.min(plan.runs, (round + 1) * BLOCK_CASES);
    recorder.beginRound(runs);
    for (const [place, law] of laws.entries()) {
      // Offset by the round, or a shard could get the same laws every time.
      if (!owns(plan, round + place) || !isAskedFor(law, run)) continue;
      const cases = drawBlock(law, round, run);
      const block = digestOfBlock(cases);
      recorder.addBlock(law.id, round, block);
      for (const { index, via, input } of cases) {
        const number = round * BLOCK_CASES + index + 1;
        if (number > runs || !examiner.calls.isWanted(via)) continue;
        const id = generatedId(law.id, number, via);
        yield {
          origin: {
            kind: 'law',
            name: law.id,
            id,
            runs,
            block,
            place: (round * laws.length + place) * BLOCK_CASES + index,
          },
          input,
          judge: (marked, mayGoOn) => tryLaw(law, marked, examiner, mayGoOn),
          ownRule: law.rule,
          isCounted: true,
        };
      }
    }
    if (laws.length === 0) return;
  }
}

function obstacleTo(law: Law, { plan, identity }: Run): string | undefined {
  if (plan.runs === 0) return 'a law has only generated cases, and runs is 0';
  if (isAgreement(law) && !plan.differential) return 'the reference is not compared with itself';
  return lackOfFeatures(law, identity);
}

/** Throws if the run was asked for laws, and can check none of them. */
export function checkSelectedLaws(run: Run): void {
  const laws = run.plan.selectedLaws;
  const [first] = laws;
  if (first && laws.every((law) => obstacleTo(law, run))) throw cannotBeChecked(first, obstacleTo(first, run) ?? '');
}

function isAskedFor(law: Law, { plan: { selectedLaws, selectedRules } }: Run): boolean {
  const needed = DIRECTIONS.filter((op) => law.needs.includes(op));
  const ops = needed.length > 0 ? needed : DIRECTIONS;
  return selectedLaws.includes(law) || ops.some((op) => mayMatter(op, selectedRules));
}

interface DrawnCase {
  readonly index: number;
  readonly via: Via;
  readonly input: MarkedCase;
}

/** Always the whole block, so that its digest does not depend on how much of it is sent. */
function drawBlock(law: Law, round: number, { plan, examiner: { calls } }: Run): DrawnCase[] {
  const seed = createHash('sha1').update(`${plan.seed} ${law.id} ${round}`).digest().readInt32LE();
  return sample(law.cases, { seed, numRuns: casesOfBlock(law, BLOCK_CASES) }).flatMap((testCase, index) => {
    const [first, ...others] = callsFor(law, testCase, calls);
    const inTurn =
      index < CASES_BY_ANOTHER_CALL ? others[(round * CASES_BY_ANOTHER_CALL + index) % others.length] : undefined;
    return [first, inTurn].flatMap((via) => {
      const input = via && keepWithin(testCase, calls.limitsOf(via));
      return input ? [{ index, via, input }] : [];
    });
  });
}

/** Another version of a generator, or of fast-check, may draw other cases from the same seed. */
function digestOfBlock(cases: readonly DrawnCase[]): string {
  return digestOf(cases.map(({ index, via, input }) => [index, writeRequest(requestOf(input.testCase, via))]));
}
