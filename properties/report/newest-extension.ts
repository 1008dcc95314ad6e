import { readPackageJson } from '../../vectors/package-files.js';
import type { Baseline } from '../gate/baseline.js';
import { readOutcomes } from '../gate/outcomes.js';
import type { ProblemReport, Report } from './report.js';

const [NAME, VERSION] = ['ext-mongodb', '2.5'];

let outcomes: ReadonlyMap<string, string> | undefined;

/** The name of the newest ext-mongodb, if its shipped baseline has the same outcome for the problem's smallest fixed case. */
export function extensionWith({ cases: [smallest] }: ProblemReport, { implementation }: Report): string | undefined {
  if (!smallest?.answer || (implementation.name === NAME && implementation.version.startsWith(`${VERSION}.`)))
    return undefined;
  const path = ['scripts', 'adapters', 'php', 'baselines', `${NAME}-${VERSION}.json`];
  outcomes ??= readOutcomes((readPackageJson(...path) as Baseline).outcomes);
  return outcomes.get(smallest.id) === smallest.answer ? `${NAME} ${VERSION}` : undefined;
}
