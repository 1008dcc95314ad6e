import { before, describe, it, type TestContext } from 'node:test';
import { RULES, USER_RULE } from '../../vectors/rules.js';
import type { Implementation } from '../implementations/implementation.js';
import type { Codec } from '../implementations/in-process.js';
import { check } from './check.js';
import type { CheckOptions } from './options.js';
import { withLawsSpeltOut } from './plan.js';
import type { Report } from '../report/report.js';
import { linesBesideRules, problemOf, ruleLines } from '../report/wording.js';
import { blockerOf, failsBesideItsRules, whyNotChecked } from '../report/rule-status.js';
import { reportsOn, selectionOf } from '../gate/selection.js';

/** Registers one node:test test for each rule. Known failures, and `should` failures unless strict, are todos. */
export function registerTests(implementation: Implementation | Codec, options: CheckOptions = {}): void {
  const selected = selectionOf(withLawsSpeltOut(options.only));
  const rules = [...RULES, ...(options.vectors ? [USER_RULE] : [])].filter(({ id }) => reportsOn(id, selected));
  void describe('php-bson-conformance', () => {
    let report: Report;
    before(async () => {
      report = await check(implementation, options);
    });
    void it('could be judged', () => {
      if (report.verdict === 'inconclusive') throw new Error(report.stoppedEarly ?? 'No case was judged');
    });
    void it('has no failure beside those of its rules', () => {
      const shown = { ...report, rules: report.rules.filter(({ id }) => rules.some((rule) => rule.id === id)) };
      if (failsBesideItsRules(shown)) throw new Error(linesBesideRules(report).join('\n'));
    });
    for (const { id } of rules) void it(id, (context) => expectRule(id, report, context));
  });
}

function expectRule(id: string, report: Report, context: TestContext): void {
  const rule = report.rules.find((each) => each.id === id);
  if (!rule) return context.skip('no case exercised it');
  const blocker = blockerOf(rule, report);
  if (blocker) throw new Error([problemOf(rule, blocker), ...ruleLines(rule, report)].join('\n'));
  if (rule.status === 'skip') context.skip(whyNotChecked(rule));
  else if (rule.status !== 'pass')
    context.todo(rule.status === 'known' ? 'known failure' : 'fails, at the level should');
}
