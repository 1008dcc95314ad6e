/** One line of C, changed without regard to what it means. */
export interface LineChange {
  readonly kind: string;
  readonly changed: string;
}

const OTHER_BOUND: Readonly<Record<string, string>> = {
  ' < ': ' <= ',
  ' <= ': ' < ',
  ' > ': ' >= ',
  ' >= ': ' > ',
  ' + 1': '',
  ' - 1': '',
};

const CHANGES: Readonly<Record<string, (line: string) => string>> = {
  'negate a condition': (line) => line.replace(/\b(if|while) (\(.*\)) \{$/, '$1 (!$2) {'),
  'swap && and ||': (line) => line.replace(/&&|\|\|/, (operator) => (operator === '&&' ? '||' : '&&')),
  'negate a result': (line) => line.replace(/return (true|false);$/, (_, result) => `return ${result === 'false'};`),
  // A call, an assignment or a jump. Neither a declaration nor a result can be done without.
  'drop a statement': (line) =>
    line.replace(/^(\s*)(\w+\(.*\)|\S+\s+[|&+-]?= .*|\S+(\+\+|--)|return|break|continue|goto \w+);$/, '$1;'),
  'move a bound': (line) => line.replace(/ [<>]=? | [+-] 1\b/, (bound) => OTHER_BOUND[bound] ?? bound),
};

export function changesOf(line: string): LineChange[] {
  return Object.entries(CHANGES)
    .map(([kind, change]) => ({ kind, changed: change(line) }))
    .filter(({ changed }) => changed !== line);
}
