import { constant } from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  idsWith,
  mutantLayer,
  quickCheck,
  ruleIn,
  withLayers,
  withMutants,
} from '../../scripts/dev/testing/reports.js';
import { INVALID_ARGUMENT, thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { pclassName } from '../../vectors/pclass.js';
import { array, entryAt, hooked, int, isPacked, someValue, string, textOf } from '../../vectors/value.js';
import { goldenVectors } from '../../vectors/vector.js';
import { encoding } from '../cases/case.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import { referenceImplementation } from '../implementations/reference.js';
import { LAWS } from '../laws/index.js';
import { referenceDriver } from '../mutants/driver.js';
import { layered, onDecoded, onDocument, onValue, withMutants as withStateful } from '../mutants/mutant.js';
import { STATE_MUTANTS } from '../mutants/state.js';

const run = (implementation, options) => quickCheck(implementation, { runs: 0, ...options });
const problemsOf = ({ problems }) => problems.map(({ rule, failure }) => [rule, failure.input]);

test('one bug in shared code is one problem, with the other rules that it breaks beneath it', async () => {
  const oneShort = async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'bson'
      ? { kind: 'bson', bson: Buffer.from(answer.bson).fill(answer.bson[0] - 1, 0, 1) }
      : answer;
  };
  const report = await run(withLayers(oneShort), { runs: 5 });
  assert.deepEqual(problemsOf(report), [['encode/root/document', 'fromPHP([])']]);
  assert.deepEqual(Object.keys(report.problems[0].breaks).sort(), idsWith(report, 'fail').sort());
  assert.ok(idsWith(report, 'fail').length > 50);
});

test('two causes under one rule are both shown', async () => {
  const honouring = (isMeant, depth) => (request, next) =>
    request.op === 'decode' && isMeant(request.typeMap)
      ? onDecoded(
          (value, { path }) =>
            path.length === depth &&
            value.kind === 'object' &&
            value.entries.some((entry) => pclassName(entry) === 'OurClass') &&
            hooked('OurClass', array(value.entries)),
        )(request, next)
      : next(request);
  const report = await run(
    withLayers(
      honouring((typeMap) => fieldPathsOf(typeMap).length > 0, 1),
      honouring((typeMap) => entryAt(typeMap, 'root')?.[1].value === 'stdClass', 0),
    ),
    { runs: 100 },
  );
  const inputs = problemsOf(report).map(([, input]) => input);
  assert.ok(
    inputs.some((input) => input.includes('fieldPaths')) &&
      inputs.some((input) => input.includes("['root' => 'stdClass']")),
    inputs.join('\n'),
  );
});

test('a second bug is not lost in one that most cases meet', async () => {
  assert.equal((await run(withMutants('leaves out null fields'))).problems.length, 1);
  const both = await run(withMutants('leaves out null fields', 'skips the empty key'));
  assert.deepEqual(both.problems.map(({ rule }) => rule).sort(), ['encode/key/empty', 'encode/scalar/null']);
});

test('a silent change of data fails a run, and a wider type or a loud refusal only warns', async () => {
  const refusing = (isRefused) => (request, next) =>
    request.op === 'encode' && request.value.entries?.some(isRefused) ? thrown(UNEXPECTED_VALUE) : next(request);
  const negativesWrong = onValue((value) => value.kind === 'int' && value.value === -1n && int(1));
  const widens = withMutants('writes every int as an int64');
  for (const [implementation, verdict] of [
    [withMutants('lets 2^31 through'), 'fail'],
    [withMutants('loses __proto__'), 'fail'],
    [withMutants('skips the empty key'), 'fail'],
    [{ ...widens, answer: (request) => negativesWrong(request, widens.answer) }, 'fail'],
    [withMutants('writes every int as an int64'), 'pass'],
    // It writes -0.0 as 0 too, which loses the sign.
    [withMutants('writes 1.0 as an int'), 'fail'],
    [withLayers(refusing(([key]) => key === '__proto__')), 'pass'],
    [withLayers(onValue((value) => value.kind === 'symbol' && string(value.value))), 'pass'],
  ]) {
    const report = await run(implementation);
    assert.deepEqual([report.verdict, report.problems.length > 0], [verdict, true], JSON.stringify(problemsOf(report)));
  }
});

for (const mutant of STATE_MUTANTS) {
  test(`one earlier request is shown when an implementation ${mutant.mistake}`, async () => {
    const { failure } = ruleIn(
      await run(withStateful(referenceImplementation(), [mutant]), { runs: 25 }),
      'general/repeatable',
    );
    assert.equal(failure.earlier.length, 1);
    assert.ok(
      failure.earlier[0].input.length + failure.input.length < 160,
      `${failure.earlier[0].input} ${failure.input}`,
    );
    assert.match(failure.script, /try \{ .*(to|from)PHP.*\} catch \(Throwable\) \{\}/);
  });
}

test('no failure joins a problem at an entry point where that problem does not fail', async () => {
  const rulesWith = async (...mistakes) =>
    (await run(layered(referenceDriver(), ...mistakes.map(mutantLayer)))).problems.map(({ rule }) => rule);
  const both = await rulesWith('has a Command that ignores', 'runs the hook twice');
  assert.deepEqual([both.includes('encode/serializable/root'), both.includes('encode/effect/once')], [true, true]);
  assert.deepEqual(
    [...new Set(await rulesWith('refuses empty field paths', 'gives an int for a whole', 'merges a second'))].sort(),
    ['decode/cursor/type-map', 'decode/default/root', 'decode/float/whole'],
  );
});

test('a warning does not hide a failure of the same cases', async () => {
  // Every case that shows the second bug has an enum too, which is all that the first one needs.
  const withEnum = (request) => request.op === 'encode' && someValue(request.value, ({ kind }) => kind === 'enum');
  const refusesEnums = async (request, next) => (withEnum(request) ? thrown(UNEXPECTED_VALUE) : next(request));
  const dropsBeside = onValue((value) => value.kind === 'string' && value.value === 'lost' && string(''));
  const value = array([
    ['a', { kind: 'enum', enumName: 'SuiteSuit', caseName: 'Hearts' }],
    ['b', string('lost')],
  ]);
  const request = { op: 'encode', value };
  const vector = {
    id: 'both',
    rule: 'encode/enum/backed',
    request,
    expected: [await referenceImplementation().answer(request)],
  };
  const verdictOn = async (...layers) =>
    (await run(withLayers(...layers), { builtInVectors: [...goldenVectors(), vector] })).verdict;
  assert.deepEqual([await verdictOn(refusesEnums), await verdictOn(refusesEnums, dropsBeside)], ['pass', 'fail']);
});

test("a replay shows its failure again, also one at a law's later request", async () => {
  const losesBytes = onValue(
    (value) => value.kind === 'document' && value.hex.length > 120 && { ...value, hex: '0500000000' },
  );
  const { problems } = await run(withLayers(losesBytes, mutantLayer('swaps the halves')), {
    builtInVectors: [],
    runs: 25,
    replay: JSON.stringify,
  });
  assert.ok(problems.length >= 2);
  for (const { rule, failure } of problems) {
    const { seed, runs, only } = JSON.parse(failure.replay);
    const again = await run(withLayers(losesBytes, mutantLayer('swaps the halves')), {
      builtInVectors: [],
      seed,
      runs,
      only: [only],
    });
    assert.equal(ruleIn(again, rule).status, 'fail', rule);
  }
});

test('under a should rule, losing an element fails a run, and another order only warns', async () => {
  const levelWith = async (layer) => {
    const report = await run(withLayers(layer), { only: ['decode/array/wire-keys'] });
    return [report.verdict, ruleIn(report, 'decode/array/wire-keys').level];
  };
  const reversed = onDocument(
    (value) => value.kind === 'array' && !isPacked(value.entries) && array(value.entries.toReversed()),
  );
  assert.deepEqual(await levelWith(mutantLayer('lets an element replace an earlier one')), ['fail', 'must']);
  assert.deepEqual(await levelWith(reversed), ['pass', 'should']);
});

test("a codec may refuse code with a NUL, as the extension's constructors do", async () => {
  const holdsNul = (value) => (value.kind === 'code' || value.kind === 'symbol') && textOf(value).includes('\0');
  const refuses = async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'value' && someValue(answer.value, holdsNul) ? thrown(INVALID_ARGUMENT) : answer;
  };
  const report = await run(withLayers(refuses), {
    strict: true,
    thresholds: true,
    only: ['decode/type/code*', 'decode/type/deprecated'],
  });
  assert.equal(report.verdict, 'pass');
});

test('no rule is blamed for a failure that another failure caused while they were confirmed together', async () => {
  // A date is refused, and after that so is each regex.
  const start = () => {
    let isBroken = false;
    return async (request, next) => {
      const holds = (wanted) => request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted);
      isBroken ||= holds('date');
      return holds('date') || (isBroken && holds('regex')) ? thrown(UNEXPECTED_VALUE) : next(request);
    };
  };
  const builtInVectors = goldenVectors().filter(({ rule }) => /^encode\/type\/(date|regex)$/.test(rule));
  const { problems } = await run(withStateful(referenceImplementation(), [{ start }]), { builtInVectors });
  assert.deepEqual(problems.map(({ rule }) => rule).sort(), ['encode/type/date', 'general/repeatable']);
});

test('a second bug is found in generated cases that all meet the first one too', async () => {
  const value = array([
    ['a', { kind: 'null' }],
    ['b', string('lost')],
  ]);
  const laws = [{ ...LAWS.find(({ id }) => id.endsWith('/values')), cases: constant(encoding(value)) }];
  const losesText = onValue((each) => each.kind === 'string' && each.value === 'lost' && string(''));
  const { problems } = await run(withLayers(mutantLayer('leaves out null fields'), losesText), { laws, runs: 1 });
  assert.deepEqual(problems.map(({ rule }) => rule).sort(), ['encode/scalar/null', 'encode/string/text']);
});

test('a bug that shows beside either of two things is one problem', async () => {
  const besideEither = async (request, next) => {
    const holds = (wanted) => request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted);
    return holds('maxKey') && (holds('float') || holds('string')) ? thrown(UNEXPECTED_VALUE) : next(request);
  };
  const vectorWith = async (other) => {
    const request = {
      op: 'encode',
      value: array([
        ['a', { kind: 'maxKey' }],
        ['b', other],
      ]),
    };
    return {
      id: other.kind,
      rule: 'encode/root/document',
      request,
      expected: [await referenceImplementation().answer(request)],
    };
  };
  const added = [await vectorWith(string('a')), await vectorWith({ kind: 'float', value: 1.5 })];
  const { problems } = await run(withLayers(besideEither), { builtInVectors: [...goldenVectors(), ...added] });
  assert.equal(problems.length, 1);
});

test('the same mistake in the forms of two classes is two problems', async () => {
  const careless = async (request, next) => {
    const answer = await next(request);
    const isMeant = ['decimal', 'objectId'].includes(request.form) && answer.kind === 'error';
    return isMeant ? next({ ...request, form: undefined }) : answer;
  };
  const { problems } = await run(layered(referenceDriver(), careless), { only: ['encode/form/invalid'] });
  assert.deepEqual(problems.map(({ rule, needs }) => [rule, needs[0]]).sort(), [
    ['encode/form/invalid', 'an invalid argument of Decimal128'],
    ['encode/form/invalid', 'an invalid argument of ObjectId'],
  ]);
});
