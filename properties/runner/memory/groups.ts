import { callOf, isCursor, needsServer, type Via } from '../../../vectors/calls.js';
import { entryAt, isContainer, isPacked, type Value } from '../../../vectors/value.js';
import type { Calls } from '../../answers/calls.js';
import { sizeOf, type Case } from '../../cases/case.js';
import { isSendable, markCase, type MarkedCase } from '../../cases/marks/mark-case.js';
import type { FixedCase } from '../../fixed-cases/index.js';
import { caseId } from '../../gate/results.js';
import type { Origin } from '../trial.js';

const GROUP_SIZE = 128;
const LARGEST_CASE = 400;
const CURSOR_DOCUMENTS = 8;

export interface Sample {
  readonly origin: Origin;
  readonly input: MarkedCase;
}

/**
 * The cases that are repeated, in groups, the plainest first. The plainest call takes every vector. The others share
 * its code below the root, so each takes one vector for each kind of root.
 */
export function groupsOf(vectorCases: readonly FixedCase[], calls: Calls): Sample[][] {
  // A leak in a refused type map shows without a cursor too.
  const isPlain = (testCase: Case): boolean => testCase.op === 'encode' || !testCase.steps?.refusedTypeMap;
  const cases = vectorCases.filter(
    ({ testCase, varies }) => !varies && sizeOf(testCase) <= LARGEST_CASE && isPlain(testCase),
  );
  const seen = new Set<string>();
  const [cursors, others]: [Sample[], Sample[]] = [[], []];
  for (const { id, testCase, via: own, takes, expected } of cases) {
    const vias = calls.carrying(testCase.op);
    for (const via of vias.filter((each) => (own ? each === own : each === vias[0] || takes(each)))) {
      const kind = via === vias[0] || own ? id : `${kindOfCall(via)} ${kindOfRoot(testCase)} ${expected?.[0]?.kind}`;
      const input = seen.has(kind)
        ? undefined
        : markCase(isCursor(via) ? withCompany(testCase, expected?.[0]?.kind) : testCase, calls.limitsOf(via));
      if (!input || !isSendable(input)) continue;
      seen.add(kind);
      if (!calls.isWanted(via)) continue;
      (testCase.op === 'decode' && needsServer(via) ? cursors : others).push({
        origin: { kind: 'vector', name: id, id: caseId('process', `leak/${id} via ${via}`) },
        input,
      });
    }
  }
  return [others, cursors].flatMap((samples) =>
    Array.from({ length: Math.ceil(samples.length / GROUP_SIZE) }, (_, index) =>
      samples.slice(index * GROUP_SIZE, (index + 1) * GROUP_SIZE),
    ),
  );
}

function kindOfCall(via: Via): string {
  const { entryPoint } = callOf(via);
  return ['option', 'cursor', 'bulk-command'].includes(entryPoint) ? entryPoint : via;
}

function kindOfRoot(testCase: Case): string {
  const kindOf = (value: Value): string => {
    if (!isContainer(value)) return value.kind === 'document' || value.kind === 'packedArray' ? value.kind : 'leaf';
    if (value.kind === 'object' && value.data) return `hook ${kindOf(value.data)}`;
    return `${value.kind} ${value.kind === 'array' && isPacked(value.entries)} ${!!entryAt(value, '_id')}`;
  };
  if (testCase.op === 'encode') return kindOf(testCase.value);
  const hasPclass = testCase.document.kind === 'object' && !!entryAt(testCase.document, '__pclass');
  return [
    testCase.as,
    hasPclass,
    !!entryAt(testCase.typeMap, 'root'),
    !!entryAt(testCase.typeMap, 'fieldPaths'),
    !!testCase.steps,
    testCase.key !== undefined,
  ].join();
}

/** A cursor makes fewer calls, so each has several documents. */
function withCompany(testCase: Case, outcome: string | undefined): Case {
  if (testCase.op === 'encode' || testCase.steps || outcome === 'error') return testCase;
  return { ...testCase, steps: { before: Array.from({ length: CURSOR_DOCUMENTS - 1 }, () => testCase.document) } };
}
