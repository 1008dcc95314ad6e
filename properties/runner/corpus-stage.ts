import { decoding, type Case } from '../cases/case.js';
import { markCase } from '../cases/mark-case.js';
import type { Law } from '../laws/law.js';
import { normalBson } from '../laws/normal-form.js';
import { expectRefusal } from '../laws/refusals.js';
import type { Corpus, ValidCase } from './corpus.js';
import { tryLaw } from './judging/law-trial.js';
import type { TrialResult } from './judging/trial-result.js';
import type { Trial } from './pipeline.js';
import type { CorpusCounts, CorpusSummary } from './report/report.js';
import type { Run } from './run.js';

interface CorpusTrial extends Trial {
  readonly counts: CorpusCounts;
  /** How many requests a full pass takes. */
  readonly requests: number;
}

/** Like the vectors, the corpus runs whole in every shard. Its failures are blamed on the usual rules. */
export async function runCorpus(run: Run, corpus: Corpus, summary: CorpusSummary): Promise<void> {
  const { findings, examiner } = run;
  const trial = (name: string, testCase: Case, check: Law['check'], isSendable = true): Trial => ({
    origin: { kind: 'corpus', name },
    run: (): Promise<TrialResult> =>
      isSendable
        ? tryLaw({ check }, markCase(testCase, findings.supported), examiner)
        : Promise.resolve({ passed: [] }),
  });
  const trials: CorpusTrial[] = [
    ...corpus.valid.map((valid) => ({
      ...trial(valid.name, decoding(valid.canonical), roundTrip(valid)),
      counts: summary.valid,
      requests: valid.degenerate ? 4 : 2,
    })),
    ...corpus.decodeErrors.map(({ name, document, isDeprecated }) => ({
      ...trial(
        name,
        decoding(document),
        expectRefusal,
        !isDeprecated || !findings.supported.avoided.has('deprecated-types'),
      ),
      counts: summary.decodeErrors,
      requests: 1,
    })),
  ];
  let index = 0;
  await run.inOrder(trials, async ({ origin, counts, requests }, result) => {
    if (run.owns(index++)) {
      run.tally.add(result, 'vectors');
      counts[result.failure ? 'failed' : result.passed.length === requests ? 'passed' : 'skipped']++;
    }
    if (result.failure) await run.triage.attribute(result.failure, origin);
  });
}

function roundTrip({ canonical, degenerate, isLossy }: ValidCase): Law['check'] {
  return async ({ testCase }, subject) => {
    // While shrinking, the case is no longer the corpus's own.
    const isOriginal = testCase.op === 'decode' && testCase.document === canonical;
    if (!isOriginal) return;
    for (const document of degenerate ? [canonical, degenerate] : [canonical]) {
      await subject.encode(await subject.decode(document));
      if (!isLossy) subject.expectLatest(normalBson(canonical, subject.int64));
    }
  };
}
