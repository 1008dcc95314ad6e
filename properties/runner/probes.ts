import { ENTRY_POINTS, entryPointOf, needsServer } from '../../vectors/calls.js';
import { InputError } from '../../vectors/input-error.js';
import { array, NULL, stdClass, type Entry } from '../../vectors/value.js';
import { Examiner } from '../answers/examiner.js';
import { decoding, encoding, requestOf } from '../cases/case.js';
import { SENT_NOTHING, type Identity } from '../implementations/implementation.js';

/** An adapter that breaks down on the plainest cases would do so on all, each time at the price of a restart. */
export async function checkItAnswers(examiner: Examiner, { features, notChecked }: Identity): Promise<void> {
  const { calls } = examiner;
  if (calls.entryPoints.length === 0) {
    const reasons = Object.entries(notChecked ?? {}).map(([name, reason]) => `; ${name}: ${reason}`);
    throw new InputError(`the implementation has none of the entry points that were asked for${reasons.join('')}`);
  }
  const plainest: Entry[][] = [[['a', NULL]], []];
  const probes = plainest.flatMap((entries) => [encoding(array(entries)), decoding(stdClass(entries))]);
  let cause = 'declares neither "encode" nor "decode" among its features';
  for (const probe of probes.filter(({ op }) => features.includes(op) && calls.checking(op).length > 0)) {
    const answer = await examiner.send(requestOf(probe, calls.areNamed ? calls.checking(probe.op)[0] : undefined));
    if (answer.kind !== 'breakdown') return;
    cause = `broke down on every case, even the empty document: it ${answer.message}`;
  }
  throw new InputError(`the adapter ${cause}`);
}

/** One that writes elsewhere would have each of its writes waited for. */
export async function checkItSends(examiner: Examiner): Promise<void> {
  const { calls } = examiner;
  for (const name of ENTRY_POINTS) {
    const via = calls.checking('encode').find((each) => needsServer(each) && entryPointOf(each) === name);
    const answer = via && (await examiner.send(requestOf(encoding(array([['a', NULL]])), via)));
    if (answer?.kind === 'breakdown' && answer.message.startsWith(SENT_NOTHING))
      throw new InputError(
        `for ${name}, the adapter ${answer.message}. It has to use the "uri" of "start", and each request's "database"`,
      );
  }
}
