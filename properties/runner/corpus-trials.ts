import { decoding, type Case } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Corpus, ValidCase } from '../fixed-cases/corpus.js';
import { expectRefusal } from '../laws/invariants/refusals.js';
import { tryLaw } from '../laws/law-trial.js';
import type { LawDefinition } from '../laws/law.js';
import { normalBson } from '../laws/normal-form.js';
import type { CorpusCounts, CorpusSummary } from '../report/report.js';
import { owns } from './options.js';
import type { Run } from './run.js';
import type { Trial } from './trial.js';

/** Like the vectors, the corpus runs whole in every shard. Its failures are blamed on the usual rules. */
export function corpusTrials(run: Run, { valid, decodeErrors }: Corpus, summary: CorpusSummary): Trial[] {
  const { examiner } = run;
  const limits = examiner.calls.limitsOf(examiner.calls.carrying('decode')[0] ?? examiner.calls.primary);
  let index = 0;
  const trial = (
    name: string,
    testCase: Case,
    check: LawDefinition['check'],
    counts: CorpusCounts,
    requests: number,
  ): Trial => {
    const isCounted = owns(run.plan, index++);
    return {
      origin: { kind: 'corpus', name, edition: 1 },
      input: markCase(testCase, limits),
      judge: (input) => tryLaw({ check }, input, examiner, (next) => !!run.hazards.foundIn(next)),
      isCounted,
      onResult({ failure, passed }): void {
        if (isCounted) counts[failure ? 'failed' : passed.length === requests ? 'passed' : 'skipped']++;
      },
    };
  };
  const lacksDeprecated = limits.avoided.has('deprecated-types');
  return [
    ...valid.map((each) =>
      trial(each.name, decoding(each.canonical), roundTrip(each), summary.valid, each.degenerate ? 4 : 2),
    ),
    ...decodeErrors.map(({ name, document, isDeprecated }) =>
      trial(
        name,
        decoding(document),
        isDeprecated && lacksDeprecated ? (): undefined => undefined : expectRefusal,
        summary.decodeErrors,
        1,
      ),
    ),
  ];
}

function roundTrip({ canonical, degenerate, isLossy }: ValidCase): LawDefinition['check'] {
  return async ({ testCase }, subject) => {
    // While shrinking, the case is no longer the corpus's own.
    const isOriginal = testCase.op === 'decode' && testCase.document === canonical;
    if (!isOriginal) return;
    for (const document of degenerate ? [canonical, degenerate] : [canonical]) {
      await subject.encode(await subject.decode(document));
      if (!isLossy) subject.expectResult(normalBson(canonical, subject.int64));
    }
  };
}
