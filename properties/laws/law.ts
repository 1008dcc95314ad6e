import type { Arbitrary } from 'fast-check';
import type { Int64Mode } from '../../reference/read-scalar.js';
import { ClassTable } from '../../vectors/class-table.js';
import { callOf, type Via } from '../../vectors/calls.js';
import { NO_TYPE_MAP, type Outcome } from '../../vectors/exchange.js';
import { InputError } from '../../vectors/input-error.js';
import type { Feature } from '../../vectors/rules.js';
import type { ArrayValue, ObjectValue, Value } from '../../vectors/value.js';
import { Calls } from '../answers/calls.js';
import { decoding, encoding, type Case, type DecodeCase, type EncodeCase } from '../cases/case.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';
import type { DocumentWithTypeMap } from '../generators/document-with-type-map.js';
import type { PortableArbitrary, PortableProperty } from '../generators/portable.js';
import type { Identity, Implementation } from '../implementations/implementation.js';
import type { Codec } from '../implementations/in-process.js';

/** The implementation, as a law sees it. A case that it can't be sent, or that it skips, ends the law quietly. */
export interface LawSubject {
  readonly classes: ClassTable;
  readonly int64: Int64Mode;
  /** Whatever comes of the case, a refusal included. */
  outcomeOf(testCase: Case): Promise<Outcome>;
  /** The tree of the BSON that is written. A refusal breaks the law. */
  encode(value: Value): Promise<ObjectValue>;
  /** A refusal breaks the law. */
  decode(document: ObjectValue, typeMap?: ArrayValue): Promise<Value>;
  /** Breaks the law unless the last call gave this value, or BSON with this tree. */
  expectResult(expected: Value): void;
  /** Breaks the law unless the last call had one of these outcomes. */
  expectOutcome(...accepted: [Outcome, ...Outcome[]]): void;
  /** Breaks the law on account of the last call. */
  fail(explanation: string): never;
}

/** A sentence, an arbitrary and a check. */
export interface LawDefinition {
  readonly id: string;
  readonly statement: string;
  readonly cases: Arbitrary<Case>;
  /** The features without which it would check nothing. */
  readonly needs: readonly Feature[];
  /** The calls that it prefers to the plainest. */
  readonly vias?: readonly Via[];
  /** A rule that no single case exercises, but this law does. */
  readonly rule?: string;
  /** A run that explains a failure may hand it any case. It asks nothing about one that it does not speak of. */
  check(input: MarkedCase, subject: LawSubject): Promise<unknown> | undefined;
}

export type LawGroup = 'round trips' | 'invariants' | 'agreement with the reference';

export interface Law extends LawDefinition {
  readonly group: LawGroup;
  readonly cases: PortableArbitrary<Case>;
  /** For `fc.assert`. It starts the implementation if need be, and leaves it running. */
  property(implementation: Implementation | Codec): PortableProperty<[Case]>;
  /** Why `property` would throw at once for this implementation, if it would. */
  whyNotCheckable(implementation: Implementation | Codec): Promise<string | undefined>;
}

/** The `cases` and the `check` of a law about encoding. */
export function forAllValues(
  values: Arbitrary<Value>,
  check: (value: Value, subject: LawSubject) => Promise<void>,
): Pick<LawDefinition, 'cases' | 'check'> {
  return {
    cases: encodings(values),
    check: ({ testCase }, subject) => (testCase.op === 'encode' ? check(testCase.value, subject) : undefined),
  };
}

/** The same for a law about decoding valid documents. */
export function forAllDocuments(
  inputs: Arbitrary<DocumentWithTypeMap>,
  check: (document: ObjectValue, typeMap: ArrayValue, subject: LawSubject) => Promise<void>,
): Pick<LawDefinition, 'cases' | 'check'> {
  return {
    cases: decodings(inputs),
    check({ testCase }, subject) {
      if (testCase.op !== 'decode' || testCase.document.kind !== 'object') return undefined;
      return check(testCase.document, testCase.typeMap, subject);
    },
  };
}

/** Whether all that the law says is that the reference agrees. */
export function isAgreement({ group }: Law): boolean {
  return group === 'agreement with the reference';
}

export function lackOfFeatures({ needs }: Law, { name, features }: Identity): string | undefined {
  const missing = needs.filter((feature) => !features.includes(feature));
  return missing.length > 0 ? `${name} does not declare the feature ${missing.join(' or ')}` : undefined;
}

export function cannotBeChecked({ id }: Law, obstacle: string): InputError {
  return new InputError(`The law ${id} cannot be checked: ${obstacle}`);
}

/** The calls by which the law's case may go, the one to prefer first. */
export function callsFor({ vias }: Law, { op }: Case, calls: Calls): readonly Via[] {
  const general = calls.carrying(op).filter((via) => callOf(via).cases !== 'no others');
  // The many calls that take each rule once would crowd out the few that applications use most.
  const usual = general.filter((via) => callOf(via).cases !== 'each rule');
  const all = usual.length > 0 ? usual : general;
  if (!vias) return all;
  const preferred = all.filter((via) => vias.includes(via));
  return preferred.length > 0 ? preferred : all.slice(0, 1);
}

// Each of these maps can be undone, which lets an arbitrary say whether it could have generated a case.

export function encodings(values: Arbitrary<Value>): Arbitrary<Case> {
  return values.map<Case>(encoding, (testCase) => (testCase as EncodeCase).value);
}

export function decodings(inputs: Arbitrary<DocumentWithTypeMap>): Arbitrary<Case> {
  return inputs.map<Case>(decodingOf, (testCase) => {
    if ((testCase as DecodeCase).as) throw new TypeError('This case reads a BSON array');
    return testCase as DocumentWithTypeMap;
  });
}

export function withoutTypeMap(documents: Arbitrary<ObjectValue>): Arbitrary<DocumentWithTypeMap> {
  return documents.map(
    (document) => ({ document, typeMap: NO_TYPE_MAP }),
    (input) => (input as DocumentWithTypeMap).document,
  );
}

export function decodingOf({ document, typeMap }: DocumentWithTypeMap): DecodeCase {
  return decoding(document, typeMap);
}
