// The one test that Stryker runs against each mutant of the reference: the conformance suite.
import { check } from '../../../properties/runner/check.js';
import { REFERENCE_FORMS } from './reference-forms.js';

// The vectors first, since they end most mutants in a fraction of the time.
for (const runs of [0, 100]) {
  for (const [name, form] of Object.entries(REFERENCE_FORMS)) {
    const { verdict, rules } = await check(form(), { strict: true, runs });
    if (verdict === 'pass') continue;
    console.error(
      name,
      rules.filter(({ failure }) => failure).map(({ id, failure }) => [id, failure?.input, failure?.actual]),
    );
    process.exit(1);
  }
}
