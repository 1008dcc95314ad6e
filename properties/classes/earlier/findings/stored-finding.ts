import type { Place } from '../../../../vectors/exchange.js';
import type { Application } from '../../application.js';
import { type Finding } from '../../laws/laws.js';
import { methodOf, type Signature } from '../../source/declarations.js';
import type { PhpClass } from '../../source/php-class.js';
import type { TodaysClass } from '../todays-class.js';

/** What is said of a stored document that breaks a law. Only its `change` has stored values. */
export interface StoredFinding extends Finding {
  /** What follows "3 of 10 documents". */
  readonly what: string;
  /** That of the field. */
  readonly type?: string;
  /** The file and the line in the hook. */
  readonly hook?: string;
}

export type Stage = 'read' | 'saved again';

export const OR_MIGRATE = 'or migrate the documents first.';

export function hookOf({ declared }: PhpClass, step: Stage): Signature | undefined {
  const names = step === 'read' ? ['bsonUnserialize', 'decode'] : ['bsonSerialize', 'encode'];
  return names.map((name) => methodOf(declared, name)).find(Boolean);
}

export function readingHookOf(owner: string, { application, name, reading }: TodaysClass): Signature | undefined {
  const phpClass = application.known(owner === reading.className ? name : owner);
  return phpClass && hookOf(phpClass, 'read');
}

export function readingPlaceOf(owner: string, today: TodaysClass): string | undefined {
  const hook = readingHookOf(owner, today);
  return hook && placeText(hook.doc, today.application);
}

export function placeText({ file, line }: Place, application: Application): string {
  return application.files.withOwnPaths(`${file}:${line}`);
}
