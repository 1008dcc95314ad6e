import { format, resolveConfig } from 'prettier';
import { LAWS } from '../../../properties/laws/index.js';
import type { LawGroup } from '../../../properties/laws/law.js';
import { casesDrawnFor } from '../../../properties/runner/law-trials.js';
import { DEFAULT_RUNS } from '../../../properties/runner/options.js';
import { callText } from '../../../properties/show/call-text.js';
import { callOf, carries, ENTRY_POINTS, entryPointOf, takesWrapped, VIAS, type Call } from '../../../vectors/calls.js';
import { FORM_NAMES, formOf } from '../../../vectors/forms/forms.js';
import { readTextFile } from '../../../vectors/files/text-file.js';
import { packagePath } from '../../../vectors/package-files.js';
import { byTopic, RULES } from '../../../vectors/rules.js';
import { goldenVectors } from '../../../vectors/vector.js';
import { markdownTable, markdownText } from '../../cli/formats/markdown.js';

/** A page of docs/, with `part` between its markers `<!-- NAME -->` and `<!-- /NAME -->`, as Prettier lays it out. */
export async function pageWithPart(page: string, name: string, part: string): Promise<string> {
  const filepath = packagePath('docs', page);
  const text = readTextFile(filepath);
  const between = new RegExp(`(?<=<!-- ${name} -->)[^]*(?=<!-- /${name} -->)`);
  if (!between.test(text)) throw new Error(`docs/${page} has no markers for ${name}`);
  return format(
    text.replace(between, () => `\n\n${part}\n\n`),
    { ...(await resolveConfig(filepath)), filepath },
  );
}

export function rulesPage(): string {
  const vectors = goldenVectors();
  const musts = RULES.filter(({ level }) => level === 'must').length;
  const sections = [...byTopic(RULES)].map(([topic, rules]) => {
    const rows = rules.map(({ id, level, sentence, needs, source }) => [
      `\`${id}\``,
      level,
      markdownText(sentence),
      needs.filter((feature) => feature !== 'encode' && feature !== 'decode').join(', '),
      source.replace(/:.*/, ''),
      String(vectors.filter(({ rule }) => rule === id).length),
    ]);
    return `## ${topic}\n\n${markdownTable(['rule', 'level', 'sentence', 'features', 'source', 'vectors'], rows)}`;
  });
  return `<!-- Written by \`npm run docs\` from vectors/rules.json. -->

# The rules

There are ${RULES.length} rules, ${musts} of them \`must\`, and ${vectors.length} golden vectors. A vector is one input with its
right result. \`npx php-bson-conformance explain RULE\` prints a rule with its vectors.

| level | what it means | when it fails a run |
| --- | --- | --- |
| \`must\` | The manual or the BSON specification says so, or data would change or be lost in silence. | always, unless no data is harmed, as below |
| \`should\` | ext-mongodb does it deliberately, and another result can be harmless. | with \`--strict\` |

The result counts as much as the rule. If an implementation breaks a \`should\` rule and drops or changes data in doing so,
that is a failure. If a rule is a \`must\` only because it protects data, and the implementation throws an exception or
chooses a wider type that keeps the value, that is a warning.

"Features" are those that an implementation has to [declare](protocol.md#features) to be asked about the rule. "The manual"
is the page "Persisting Data" of the PHP manual (\`mongodb.persistence\`) and, for forms, its pages of the BSON classes. It is
by the PHP Documentation Group, CC BY 3.0. The sentences are this project's own. The last column counts the vectors that were written for a rule. A report counts every
case that exercises it, so a rule with none here is still checked.

${sections.join('\n\n')}
`;
}

/** The compiler takes each string of a JSON file for any string, so the ids are written out as a type. */
export function ruleIdSource(): string {
  const ids = RULES.map(({ id }) => `\n  | '${id}'`).join('');
  return `// Written by \`npm run docs\` from rules.json.\n\nexport type RuleId =${ids};\n`;
}

const GROUP_INTRODUCTIONS: Record<LawGroup, string> = {
  'round trips': 'A value or a document goes there and back, and has to arrive whole.',
  invariants: 'Each of these says what must hold without asking the reference codec, often by comparing two calls.',
  'agreement with the reference':
    'The implementation has to give the result of the reference codec, or [another that is right too](differences.md#either-result-is-right).',
};

export function lawTables(): string {
  const sections = Object.entries(GROUP_INTRODUCTIONS).map(([group, introduction]) => {
    const rows = LAWS.filter((law) => law.group === group).map((law) => [
      `\`${law.id}\``,
      markdownText(law.statement),
      law.needs.join(', '),
      String(casesDrawnFor(law, DEFAULT_RUNS)),
    ]);
    const title = group.charAt(0).toUpperCase() + group.slice(1);
    return `### ${title}\n\n${introduction}\n\n${markdownTable(['law', 'statement', 'features', 'cases'], rows)}`;
  });
  return sections.join('\n\n');
}

const SOURCES = {
  value: '$value',
  bson: '$bson',
  raw: '$document',
  key: '$key',
  typeMap: '$typeMap',
  filter: "['a' => 1]",
  database: 'db',
};

const SHARES: Record<Call['cases'], string> = {
  all: 'most',
  'in turn': 'some',
  'option in turn': 'some',
  lists: 'lists',
  'each rule': 'one for each rule',
  'no others': 'its own',
};

export function callsPage(): string {
  const sections = ENTRY_POINTS.map((entryPoint) => {
    const rows = VIAS.filter((via) => entryPointOf(via) === entryPoint).map((via) => {
      const { feature, cases } = callOf(via);
      const ops = (['encode', 'decode'] as const).filter((op) => carries(via, op));
      const value = takesWrapped(via) ? 'reset($value)' : '$value';
      const php = ops.map((op) => `\`${callText(via, op, { ...SOURCES, value })}\``).join(' and ');
      return [`\`${via}\``, php, feature ? `\`${feature}\`` : '', SHARES[cases]];
    });
    return `## ${entryPoint}\n\n${markdownTable(['via', 'the call', 'feature', 'cases'], rows)}`;
  });
  const forms = FORM_NAMES.map((name) => {
    const { php, parameters, rule, feature } = formOf(name);
    const own = feature === 'value-forms' ? '' : `\`${feature}\``;
    return [`\`${name}\``, `\`${php.replaceAll('|', '\\|')}\``, parameters.join(', '), `\`${rule}\``, own];
  });
  return `<!-- Written by \`npm run docs\` from vectors/call-table.ts and vectors/forms/form-table.ts. -->

# The calls

The suite makes these ${VIAS.length} calls. For example, the case \`encode/array/packed/one via deleteHint\` gives its value to
\`BulkWrite::delete()\` as the option \`hint\`, and checks the bytes that reach the server.

Each heading is an [entry point](check.md#entry-points). The PHP adapter finds out by itself which calls your library has. An
adapter of your own [declares](protocol.md#entry-points) the entry point, and the row's feature if it has one. The protocol
also says what the functions and variables here stand for. As in a report, \`db.c\` is short for the collection that the run really uses,
which is \`cases\` in the database that the request names. The last column says how many of the fixed cases take the call.

${sections.join('\n\n')}

## Forms

An application writes \`new UTCDateTime($date)\` and reads \`->toDateTime()\`. Each such way to build, copy, compare or read a
BSON value is a [form](check.md#forms). These are the ${FORM_NAMES.length} forms. Each needs the feature \`value-forms\`, and some need one more.

${markdownTable(['form', 'the PHP', '$a and $b', 'rule', 'feature'], forms)}
`;
}
