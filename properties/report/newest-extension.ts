import { readPackageJson } from '../../vectors/package-files.js';
import type { Baseline } from '../gate/baseline.js';
import { isFailing, readOutcomes, RIGHT } from '../gate/outcomes.js';
import type { ProblemReport, Report } from './report.js';

const [NAME, VERSION] = ['ext-mongodb', '2.5'];

let outcomes: ReadonlyMap<string, string> | undefined;

/** The name of the newest ext-mongodb, if its shipped baseline says that it fails the problem's smallest fixed case. */
export function extensionWith({ cases: [smallest] }: ProblemReport, { implementation }: Report): string | undefined {
  if (!smallest || (implementation.name === NAME && implementation.version.startsWith(`${VERSION}.`))) return undefined;
  const path = ['scripts', 'adapters', 'php', 'baselines', `${NAME}-${VERSION}.json`];
  outcomes ??= readOutcomes((readPackageJson(...path) as Baseline).outcomes);
  return isFailing(outcomes.get(smallest.id) ?? RIGHT) ? `${NAME} ${VERSION}` : undefined;
}
