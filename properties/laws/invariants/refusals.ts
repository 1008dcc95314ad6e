import { option, tuple } from 'fast-check';
import { thrown } from '../../../vectors/exchange.js';
import { decoding } from '../../cases/case.js';
import type { MarkedCase } from '../../cases/marks/mark-case.js';
import { documentWithTypeMap } from '../../generators/document-with-type-map.js';
import { invalidDocument } from '../../generators/invalid-document.js';
import { invalidValue } from '../../generators/invalid-value.js';
import { typeMap } from '../../generators/type-map.js';
import { decodings, encodings, type LawDefinition, type LawSubject } from '../law.js';

/** A fault is refused with its exception, wherever it stands. Of two faults, either's will do. */
export async function expectRefusal({ testCase, marks }: MarkedCase, subject: LawSubject): Promise<void> {
  const [first, ...others] = [...marks.refusals.values()];
  if (!first) return;
  await subject.outcomeOf(testCase);
  subject.expectOutcome(thrown(first), ...[...others, ...marks.tolerated].map((name) => thrown(name)));
}

export const REFUSAL_LAWS: readonly LawDefinition[] = [
  {
    id: 'bad-values-are-refused',
    statement: 'A value that BSON cannot hold is refused with the right exception, wherever it stands.',
    needs: ['encode'],
    cases: encodings(invalidValue({ maxNodes: 10 })),
    check: expectRefusal,
  },
  {
    id: 'bad-type-maps-are-refused',
    statement: 'An invalid type map is refused with InvalidArgumentException, whatever the document.',
    needs: ['decode'],
    cases: decodings(documentWithTypeMap({ invalid: true, maxNodes: 7 })),
    check: expectRefusal,
  },
  {
    id: 'bad-documents-are-refused',
    statement:
      'A document that is corrupt anywhere, or whose bsonUnserialize() throws, gives an exception and no value.',
    needs: ['decode'],
    cases: tuple(invalidDocument({ maxNodes: 7 }), option(typeMap(), { nil: undefined, freq: 2 })).map((pair) =>
      decoding(...pair),
    ),
    check: expectRefusal,
  },
];
