import { byTopic, RULES } from '../../vectors/rules.js';
import { goldenVectors } from '../../vectors/vector.js';
import { markdownTable, markdownText } from '../cli/formats/markdown.js';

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
    return `## ${topic}\n\n${markdownTable(['rule', 'level', 'sentence', 'needs', 'source', 'vectors'], rows)}`;
  });
  return `<!-- Written by \`npm run docs\` from vectors/rules.json. -->

# The rules

There are ${RULES.length} rules, ${musts} of them \`must\`, and ${vectors.length} golden vectors. \`explain RULE\` prints a rule with its examples.

| level | source | fails a run |
| --- | --- | --- |
| \`must\` | The manual or the BSON specification says so, or data would change or be lost in silence. | always |
| \`should\` | ext-mongodb does it deliberately, and no data is harmed otherwise. | with \`--strict\` |

Where a rule guards data, a loud refusal or a wider type that keeps the value counts as \`should\`.

"The manual" is the page "Persisting Data" of the PHP manual (\`mongodb.persistence\`), by the PHP Documentation Group,
CC BY 3.0. The sentences are this project's own. The last column counts the vectors written for a rule; a report counts
every case that exercises it, so a rule with none here is still checked.

${sections.join('\n\n')}
`;
}
