// Rewrites the generated parts of the docs: npm run docs -- [PHP_1_15 PHP_2_0 PHP_2_5]
// With the binaries, also the matrix and the picture of a report. CHROMIUM names the browser.
import * as mongodb from 'mongodb';
import mongodbPackage from 'mongodb/package.json' with { type: 'json' };
import { chromium } from 'playwright-core';
import type { ReplaySettings, Report } from '../../../properties/report/report.js';
import { check } from '../../../properties/runner/check.js';
import { writeTextFile } from '../../../vectors/files/text-file.js';
import { packagePath } from '../../../vectors/package-files.js';
import { phpImplementation } from '../../adapters/php.js';
import { stockBson } from '../../adapters/stock-bson.js';
import { htmlReport } from '../../cli/formats/html/page.js';
import { markdownMatrix } from '../../cli/formats/markdown.js';
import { callsPage, lawTables, pageWithPart, ruleIdSource, rulesPage } from './generated-docs.js';
import { mongodbDriver } from './mongodb-driver.js';

async function writePart(page: string, name: string, part: string): Promise<void> {
  writeTextFile(packagePath('docs', page), await pageWithPart(page, name, part));
}

writeTextFile(packagePath('vectors', 'rule-id.ts'), ruleIdSource());
writeTextFile(packagePath('docs', 'rules.md'), rulesPage());
writeTextFile(packagePath('docs', 'calls.md'), callsPage());
await writePart('properties.md', 'laws', lawTables());

const binaries = process.argv.slice(2);
if (binaries.length > 0) {
  const reports: Report[] = [];
  const replay = ({ only = '' }: ReplaySettings): string =>
    `npx php-bson-conformance check --php --strict --runs 0 --only ${only}`;
  const others = [stockBson, mongodbDriver(mongodb, mongodbPackage.version)];
  for (const each of [...binaries.map((binary) => phpImplementation({ binary })), ...others])
    reports.push(await check(each, { replay }));
  await writePart('differences.md', 'matrix', markdownMatrix(reports));

  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } });
  await page.setContent(htmlReport(reports.slice(0, 1)));
  await page.screenshot({ path: packagePath('docs', 'report.png') });
  await browser.close();
}
