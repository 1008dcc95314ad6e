import { createHash } from 'node:crypto';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { decoding, type Case } from '../cases/case.js';
import { markCase } from '../cases/marks/mark-case.js';
import type { Corpus, ValidCase } from '../fixed-cases/corpus.js';
import { expectRefusal } from '../laws/invariants/refusals.js';
import { tryLaw } from '../laws/law-trial.js';
import type { LawDefinition } from '../laws/law.js';
import { normalBson } from '../laws/normal-form.js';
import type { CorpusCounts, CorpusSummary } from '../report/report.js';
import { caseId } from '../gate/results.js';
import { owns } from './plan.js';
import type { Run } from './run.js';
import type { Trial } from './trial.js';

/** Like the vectors, the corpus runs whole in every shard. Its failures are blamed on the usual rules. */
export function corpusTrials(run: Run, { valid, decodeErrors }: Corpus, summary: CorpusSummary): Trial[] {
  const { examiner } = run;
  const limits = examiner.calls.limitsOf(examiner.calls.carrying('decode')[0] ?? examiner.calls.primary);
  if (!examiner.calls.isWanted(limits.via)) return [];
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
      // Two tests may have one name.
      origin: { kind: 'corpus', name, id: caseId('corpus', `${name.replace(/[^\w.]+/g, '-')}#${index}`) },
      input: markCase(testCase, limits),
      judge: (input, mayGoOn) => tryLaw({ check }, input, examiner, mayGoOn),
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

export function digestOfCorpus({ valid, decodeErrors }: Corpus): string {
  const hash = createHash('sha1');
  for (const { name, canonical, degenerate, isLossy } of valid)
    hash
      .update(`${name} ${isLossy}`)
      .update(writeBson(canonical))
      .update(writeBson(degenerate ?? canonical));
  for (const { name, document } of decodeErrors) hash.update(name).update(writeBson(document));
  return hash.digest('hex').slice(0, 8);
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
