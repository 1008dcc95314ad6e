import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { replyOf, sendingOf, takes, type Via } from '../../vectors/calls.js';
import { LOGIC, thrown, type DecodeRequest, type Outcome } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import { FEATURES } from '../../vectors/rules.js';
import { array, bool, entryAt, hooked, int, list, NULL, string, type Entry, type Value } from '../../vectors/value.js';
import { caseOf } from '../cases/case.js';
import type { Implementation } from '../implementations/implementation.js';
import { ReferenceEntryPoints } from '../implementations/reference-entry-points.js';
import { outcomeOfForm } from '../implementations/reference-forms.js';
import { documentOf, elementsOf } from '../implementations/server/wire.js';
import { layered, type Layer } from './mutant.js';

const MADE_ID = elementsOf(Buffer.from(`\x16\0\0\0\x07_id\0${'\x01'.repeat(12)}\0`));

/** These are about a process of its own. */
const LACKING = ['decimal-bytes', 'memory', 'native'];

/** The reference as a whole driver, with every call, for mutants. It puts a new `_id` first, where the extension puts it last. */
export function referenceDriver(): Implementation {
  const driver = layered(new ReferenceEntryPoints(), reading, writing, forming);
  return {
    ...driver,
    async start(classes) {
      const identity = await driver.start(classes);
      const features = FEATURES.filter((feature) => !LACKING.includes(feature));
      return { ...identity, features, int64At: { ...identity.int64At, reply: 'int' } };
    },
  };
}

const forming: Layer = async (request, next) => (request.form && outcomeOfForm(caseOf(request))) ?? next(request);

const writing: Layer = async (request, next) => {
  const { via } = request;
  if (!sendingOf(via)) return next(request);
  const answer = await next({ ...request, via: 'document' });
  if (answer.kind !== 'bson') return { ...answer, queued: 0 };
  const fields = elementsOf(answer.bson);
  if (takes(via, 'update', 'operators')) return { ...answer, isPipeline: fields[0]?.key === '0' };
  if (!takes(via, 'insertion')) return answer;
  const bson = fields.some(({ key }) => key === '_id') ? answer.bson : documentOf([...MADE_ID, ...fields]);
  const sent = readBsonOrDamage(bson);
  const id = sent.kind === 'object' ? entryAt(sent, '_id')?.[1] : undefined;
  const pclass = id?.kind === 'object' ? id.entries.map(pclassName).find(Boolean) : undefined;
  return { ...answer, bson, returned: pclass ? hooked(pclass, array([])) : id };
};

const WITHOUT_CLASSES = array(['root', 'document'].map((slot) => [slot, string('object')]));

const reading: Layer = async (request, next) => {
  const { via } = request;
  if (request.op === 'encode') return next(request);
  if (replyOf(via)) return next({ ...request, via: 'function', typeMap: WITHOUT_CLASSES });
  if (via === 'offsetIsset' || via === 'propertyIsset') return next({ ...request, via: 'has' });
  return answerAbout(request) ?? next(request);
};

/** JavaScript has no such call, so the right answer is read off the request. */
function answerAbout({ via, bson, as, steps }: DecodeRequest): Outcome | undefined {
  const answer = (value: Value): Outcome => ({ kind: 'value', value });
  if (steps?.answersKeys) return answer(list([...steps.before, bson].map((_, index) => int(index))));
  if (steps?.answersSameness) return answer(bool(true));
  if (!takes(via, 'write', 'whole')) return undefined;
  const document = readBsonOrDamage(bson);
  const fields: readonly Entry[] = document.kind === 'object' ? document.entries : [];
  const first = fields[0]?.[1];
  const answers: Partial<Record<Via, Value>> = {
    iteratorKeys: list(fields.map(([key], index) => (as ? int(index) : string(key)))),
    scope: (first?.kind === 'code' && first.scope) || NULL,
  };
  const value = via && answers[via];
  return value ? answer(value) : thrown(LOGIC);
}
