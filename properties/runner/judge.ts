import { corpusTrials } from './corpus-trials.js';
import { DEPENDENT_RULES, fixedTrials, userTrials } from './fixed-trials.js';
import { checkSelectedLaws, lawTrials } from './law-trials.js';
import { LeavingOut } from './leaving-out.js';
import { searchForLeaks } from './memory/leaks.js';
import { Recorder } from './recorder.js';
import type { Run } from './run.js';
import { Sender } from './sender.js';
import type { Trial } from './trial.js';

/** Sends every case, and records its outcome. What varies from run to run comes last, so that it can't change the rest. */
export async function judge(run: Run): Promise<Recorder> {
  checkSelectedLaws(run);
  const recorder = new Recorder(run);
  const leavingOut = new LeavingOut(run, recorder.cases);
  const sender = new Sender(run, recorder, leavingOut);
  const { tally } = recorder;
  const { corpus } = run.plan;
  const dependent: Trial[] = [];
  await sender.send(fixedTrials(run, tally, dependent));
  maskDependentRules(run, recorder);
  await sender.send(dependent);
  if (corpus) await sender.send(corpusTrials(run, corpus, tally.corpus));
  await sender.send(lawTrials(run, recorder));
  await sender.send(userTrials(run, tally));
  await sender.finish();
  if (!recorder.stoppedEarly) await searchForLeaks(run, recorder, leavingOut);
  recorder.close();
  return recorder;
}

function maskDependentRules({ vectors, maskedBy }: Run, { failures }: Recorder): void {
  const failing = new Set(failures.map(({ origin }) => origin.name));
  for (const { id, restsOn = '' } of DEPENDENT_RULES)
    if (vectors.some((vector) => vector.rule === restsOn && failing.has(vector.id))) maskedBy.set(id, restsOn);
}
