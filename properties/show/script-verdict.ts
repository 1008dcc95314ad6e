import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { needsServer, takes, takesWrapped } from '../../vectors/calls.js';
import { pclassName } from '../../vectors/pclass.js';
import { stdClass, transform, type ObjectValue, type Value } from '../../vectors/value.js';
import { caseOf } from '../cases/case.js';
import { STRAY_SEGMENT } from '../cases/long-path.js';
import { markCase } from '../cases/marks/mark-case.js';
import { Marks } from '../cases/marks/marks.js';
import { elementsOf } from '../implementations/server/wire.js';
import { bsonText } from './bson-text.js';
import { comment } from './php-calls.js';
import { phpString } from './php-literals.js';
import { PhpSource } from './php-source.js';
import type { ReproducerInput } from './reproducer.js';

/** How a script tells a right call from a wrong one. */
export interface ScriptVerdict {
  /** What has to run just before the call. */
  readonly before?: readonly string[];
  /** What is compared once the call is over, in place of its result. */
  readonly actual?: string;
  /** Each right value, as a line of a list. */
  readonly expected: readonly string[];
  readonly helpers?: readonly string[];
}

const INPUT = 'print_r([$value ?? null, $typeMap ?? null], true)';
const UNCHANGED: ScriptVerdict = {
  before: [`$before = ${INPUT};`],
  actual: `$before === ${INPUT} ? 'the input as it was' : 'the input changed'`,
  expected: ["'the input as it was',"],
};

/** The rules that are about something other than the call's result. */
const SIDE_EFFECTS = new Map<string, ScriptVerdict>([
  [
    'decode/corrupt/message',
    {
      actual: `isset($e) ? preg_match(${phpString(`/${STRAY_SEGMENT}/`)}, $e->getMessage()) : 'no exception'`,
      expected: ['0, // no stray bytes follow the path in the message'],
    },
  ],
  ['encode/effect/unchanged', UNCHANGED],
  ['decode/effect/unchanged', UNCHANGED],
  [
    'encode/insert/returned-type',
    {
      actual: "get_debug_type($returned ?? null) === get_debug_type(readBack(substr($sent ?? '', 1))['_id'] ?? null)",
      expected: ['true, // insert() returned the _id with the type that it has when it is read'],
      helpers: ['read-back'],
    },
  ],
  [
    'encode/insert/returns-id',
    {
      actual: "str_contains($sent ?? '', substr(bytes(['_id' => $returned ?? null]), 4, -1))",
      expected: ['true, // insert() returned the _id that it sent'],
      helpers: ['bytes'],
    },
  ],
  [
    'decode/effect/class-name',
    {
      before: ['spl_autoload_register(function ($name) { $GLOBALS["kept"][bin2hex($name)] = $name; }, prepend: true);'],
      actual: 'array_filter($kept ?? [], fn ($name, $hex) => bin2hex($name) !== (string) $hex, ARRAY_FILTER_USE_BOTH)',
      expected: ['[], // names that have changed since the autoloader kept them'],
    },
  ],
]);

export function scriptVerdict(
  { rule, request, expected, hooks, classes }: ReproducerInput,
  source: PhpSource,
): ScriptVerdict {
  if (hooks) {
    // Only decoding has a rule for their order.
    const [names, actual] =
      rule.id === 'decode/effect/order' ? [hooks, '$hooks'] : [hooks.toSorted(), '(sort($hooks) ? $hooks : [])'];
    return {
      before: ['$hooks = [];'],
      actual,
      expected: [`[${names.map(phpString).join(', ')}], // the hooks that run`],
    };
  }
  if (rule.id === 'encode/bulk/nothing-queued') return nothingQueued(expected);
  const { marks } = markCase(caseOf(request), { classes, avoided: new Set(), via: request.via });
  const lines = expected.flatMap((outcome): string[] => {
    if (outcome.kind === 'error') return [`${phpString(outcome.className)},`];
    if (outcome.kind === 'value') return [`${source.of(outcome.value)},`];
    return rightForms(outcome.bson, marks).map((bson) => `'${asSent(bson, marks)}', ${comment(bsonText(bson))}`);
  });
  return SIDE_EFFECTS.get(rule.id) ?? { expected: [...new Set(lines)] };
}

/** Where it is right to accept the write too, only a refusal has to leave nothing. */
function nothingQueued(expected: ReproducerInput['expected']): ScriptVerdict {
  const mustRefuse = expected.every(({ kind }) => kind === 'error');
  return {
    actual: mustRefuse ? 'count($bulk)' : 'isset($e) ? count($bulk) : 0',
    expected: ['0, // writes left in the bulk write'],
  };
}

/** A Persistable's `__pclass` may come last too, and the `_id` of an insert first. */
function rightForms(bson: Buffer, { persistables, limits }: Marks): Buffer[] {
  const tree = readBsonOrDamage(bson);
  if (tree.kind !== 'object') return [bson];
  const pclassLast = transform(tree, (node) => {
    const [first, ...rest] = node.kind === 'object' ? node.entries : [];
    return first && persistables.has(pclassName(first) ?? '') ? stdClass([...rest, first]) : node;
  }) as ObjectValue;
  const idFirst = ({ entries }: ObjectValue): Value =>
    stdClass(entries.toSorted(([a], [b]) => Number(b === '_id') - Number(a === '_id')));
  const forms = [tree, pclassLast].flatMap((form) => (takes(limits.via, 'insertion') ? [form, idFirst(form)] : [form]));
  return [bson, ...forms.map(writeBson)];
}

/** What goes to the server is compared with its type byte, which tells a pipeline from a document. */
function asSent(bson: Buffer, { rules, limits: { via } }: Marks): string {
  if (!needsServer(via)) return bson.toString('hex');
  const [element] = takesWrapped(via) ? elementsOf(bson) : [];
  const type = element?.type ?? (rules.has('encode/update/pipeline') ? 4 : 3);
  return Buffer.concat([Buffer.of(type), element?.payload ?? bson]).toString('hex');
}
