// Rewrites the generated parts of the docs: npm run docs -- [PHP_1_15 PHP_2_0]
// With the two binaries, also the README's matrix and picture. CHROMIUM names the browser.
import { chromium } from 'playwright-core';
import { check } from '../../properties/runner/check.js';
import type { ReplaySettings } from '../../properties/report/report.js';
import type { Report } from '../../properties/report/report.js';
import { readTextFile, writeTextFile } from '../../vectors/files/text-file.js';
import { packagePath } from '../../vectors/package-files.js';
import { phpImplementation } from '../adapters/php.js';
import { stockBson } from '../adapters/stock-bson.js';
import { htmlReport } from '../cli/formats/html/page.js';
import { markdownMatrix } from '../cli/formats/markdown.js';
import { rulesPage } from './generated-docs.js';

writeTextFile(packagePath('docs', 'rules.md'), rulesPage());

const binaries = process.argv.slice(2);
if (binaries.length > 0) {
  const reports: Report[] = [];
  const replay = ({ only = '' }: ReplaySettings): string =>
    `npx php-bson-conformance check --php --strict --runs 0 --only ${only}`;
  for (const each of [...binaries.map((binary) => phpImplementation({ binary })), stockBson])
    reports.push(await check(each, { replay }));
  const readme = packagePath('README.md');
  const matrix = markdownMatrix(reports);
  writeTextFile(
    readme,
    readTextFile(readme).replace(/(?<=<!-- matrix -->)[^]*(?=<!-- \/matrix -->)/, () => `\n\n${matrix}\n\n`),
  );

  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  await page.setContent(htmlReport(reports.slice(0, 1)));
  await page.screenshot({ path: packagePath('docs', 'report.png') });
  await browser.close();
}
