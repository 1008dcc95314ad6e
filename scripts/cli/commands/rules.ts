import { selectRules } from '../../../vectors/select-rules.js';
import { byTopic, RULES } from '../../../vectors/rules.js';
import { EXIT, type Io } from '../io.js';

export interface RulesFlags {
  readonly json?: boolean;
}

export function rulesCommand(globs: readonly string[], { json }: RulesFlags, io: Io): number {
  const selected = selectRules(globs);
  const rules = RULES.filter(({ id }) => !selected || selected.has(id));
  const width = Math.max(...rules.map(({ id }) => id.length));
  const topics = [...byTopic(rules).values()].map((topic) =>
    topic.map(({ id, level, sentence }) => `${id.padEnd(width)}  ${level.padEnd(6)}  ${sentence}\n`).join(''),
  );
  io.stdout.write(json ? `${JSON.stringify(rules, null, 2)}\n` : topics.join('\n'));
  return EXIT.pass;
}
