import { readFileSync } from 'node:fs';
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import MarkdownIt from 'markdown-it';
import { chromium } from 'playwright-core';
import { applyBaseline } from '../../../properties/report/apply-baseline.js';
import { updatedBaseline } from '../../../properties/report/update-baseline.js';
import { referenceDriver } from '../../../properties/mutants/driver.js';
import { layered } from '../../../properties/mutants/mutant.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { thrown } from '../../../vectors/exchange.js';
import { array, someValue, string } from '../../../vectors/value.js';
import { cli, tempFile } from '../../dev/testing/cli.js';
import { CHROMIUM, needs } from '../../dev/testing/needs.js';
import { declaring, mutantLayer, quickCheck, withLayers } from '../../dev/testing/reports.js';
import { annotations } from './annotations.js';
import { htmlReport } from './html/page.js';
import { junitReport } from './junit.js';
import { markdownReport } from './markdown.js';

const HOSTILE =
  '</pre><img src=x onerror=alert(1)> ]]> ``` | [a](http://a.example) @you &amp; %0A\n::error::x ##[group]\r\x1b[2J\0\u202e\uffff';

const hostile = (request, next) => {
  const has = (wanted) => request.op === 'encode' && someValue(request.value, ({ kind }) => kind === wanted);
  return has('timestamp')
    ? thrown(HOSTILE, HOSTILE)
    : has('resource')
      ? { kind: 'skip', reason: HOSTILE }
      : next(request);
};
const implementation = () =>
  declaring(
    withLayers(
      hostile,
      mutantLayer('writes __pclass as a string'),
      mutantLayer('stops quietly'),
      mutantLayer('writes 1.0 as an int'),
    ),
    { name: HOSTILE },
  );
const request = { op: 'encode', value: array([[HOSTILE.replace('\0', ''), string(HOSTILE)]]) };
const vectors = {
  classes: BUILT_IN_CLASSES,
  vectors: [
    { id: HOSTILE, rule: 'user/vector', request, expected: [{ kind: 'bson', bson: Buffer.of(5, 0, 0, 0, 0) }] },
  ],
};
const known = updatedBaseline(await quickCheck(withLayers(mutantLayer('stops quietly')), { runs: 0 }));
const baseline = {
  ...known,
  suite: HOSTILE,
  failures: { 'decode/corrupt/type': { ...known.failures['decode/corrupt/type'], reason: HOSTILE } },
};
const report = await quickCheck(implementation(), { runs: 0, vectors, baseline });
const withoutBaseline = applyBaseline(report, undefined);
const clean = await quickCheck(withLayers(), { runs: 0 });

test('the terminal and the workflow commands get no control character and no command from the data', async () => {
  const inActions = async (each) =>
    (await cli(['report', tempFile('r.json', each), '--verbose'], { env: { GITHUB_ACTIONS: 'true' } })).stdout;
  const stdout = await inActions(withoutBaseline);
  assert.doesNotMatch(stdout + (await inActions(report)), /[^\n\P{C}]|##\[/u);
  const commands = stdout.split('\n').filter((line) => line.trimStart().startsWith('::'));
  assert.ok(commands.every((line) => /^::(error|warning) title=[\w/-]+ \((must|should)\)::/.test(line)));
  assert.deepEqual(commands.filter((line) => line.startsWith('::warning')).length, 1);
  assert.ok(commands.some((line) => line.includes('%250A')) && commands.some((line) => line.includes('%0Ainput')));
  assert.doesNotMatch((await cli(['report', tempFile('r.json', report)])).stdout, /^::/m);
});

test('Markdown keeps its structure, and makes no markup of the data', () => {
  const html = new MarkdownIt({ html: true, linkify: true }).render(markdownReport([report, clean]));
  const tags = new Set([...html.matchAll(/<(\w+)/g)].map(([, tag]) => tag));
  assert.deepEqual([...tags].sort(), [
    'code',
    'details',
    'h2',
    'h3',
    'li',
    'p',
    'pre',
    'strong',
    'summary',
    'table',
    'tbody',
    'td',
    'th',
    'thead',
    'tr',
    'ul',
  ]);
  assert.equal(html.split('</thead>')[0].match(/<th>/g).length, 4);
  assert.match(
    html,
    /<h2>&lt;\/pre&gt;&lt;img src=x onerror=alert\(1\)&gt; \]\]&gt; ``` \| \[a\]\(http:\/\/a\.example\) @you &amp;amp;/,
  );
});

test('annotations say when GitHub would hide some', () => {
  const [problem] = report.problems.filter(({ baseline, level }) => baseline.status === 'new' && level === 'must');
  const lines = annotations({ ...clean, problems: Array(14).fill(problem) })
    .trim()
    .split('\n');
  assert.deepEqual([lines.length, /^::error title=5 more::GitHub shows 10/.test(lines[9])], [10, true]);
});

test('a job summary is added to, and every JUnit element has a time', async () => {
  const summary = tempFile('summary', 'An earlier step.\n');
  await cli(['report', tempFile('r.json', clean), '--markdown', summary], { env: { GITHUB_STEP_SUMMARY: summary } });
  assert.match(readFileSync(summary, 'utf8'), /^An earlier step\.\n## reference/);
  assert.doesNotMatch(junitReport([report]), /<test(case|suites?) (?![^>]* time="0")/);
});

test('Markdown and HTML show each rule by entry point', async () => {
  const driver = await quickCheck(layered(referenceDriver(), mutantLayer('has a Command that ignores')), { runs: 0 });
  assert.match(
    markdownReport([driver]),
    /\| `encode\/serializable\/root` \| pass \| pass \| – \| – \| pass \| pass \| pass \| pass \| \*\*fail\*\* \| pass \|/,
  );
  assert.match(
    htmlReport([driver]),
    /<th>command<\/th>[^]*serializable\/root<\/th>(<td[^>]*>[^<]*<\/td>){8}<td class="cell fail/,
  );
});

describe('in Chromium', needs(CHROMIUM, 'Chromium on PATH'), () => {
  let browser, page;
  before(async () => {
    browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ['--disable-background-networking', '--disable-component-update'],
    });
    page = await browser.newPage();
  });
  after(() => browser.close());

  test('JUnit is well-formed XML whose counts agree with its cases', async () => {
    const suites = await page.evaluate(
      (xml) => {
        const parsed = new DOMParser().parseFromString(xml, 'application/xml');
        if (parsed.querySelector('parsererror')) return parsed.querySelector('parsererror').textContent;
        return [...parsed.querySelectorAll('testsuite')].map((suite) => ({
          claimed: ['tests', 'failures', 'skipped'].map((name) => Number(suite.getAttribute(name))),
          found: ['testcase', 'failure', 'skipped'].map((name) => suite.querySelectorAll(name).length),
        }));
      },
      junitReport([report, clean]),
    );
    assert.equal(suites.length, 2, suites);
    for (const { claimed, found } of suites) assert.deepEqual(claimed, found);
    assert.deepEqual(
      suites.map(({ found }) => found[1] > 0),
      [true, false],
    );
  });

  test('the HTML page fetches nothing, runs nothing, and shows the data as text', async () => {
    const requests = [];
    page.on('request', (each) => requests.push(each.url()));
    await page.setContent(htmlReport([report]));
    assert.deepEqual([requests, await page.locator('img, script').count()], [[], 0]);
    assert.match(await page.locator('.status').first().innerText(), /<\/pre><img src=x onerror=alert\(1\)>/);
  });

  test('a failing rule links to its case, whose bytes are explained field by field', async () => {
    await page.setContent(htmlReport([report, clean]));
    const target = await page.locator('tr:has(code:text-is("encode/float/whole")) a').first().getAttribute('href');
    assert.deepEqual(await page.locator(`${target} tr.differs td:last-child`).allInnerTexts(), [
      ...['length: 16 bytes', 'a: double, and its key', 'a: 1.0'],
      ...['length: 12 bytes', 'a: int32, and its key', 'a: 1'],
    ]);
    await page.locator('#decode-corrupt-type-1 summary').first().click();
    assert.match(await page.locator('#decode-corrupt-type-1 tr.differs').innerText(), /there is no type 0x14/);
  });

  test('nothing overflows, wide or narrow', async () => {
    for (const width of [1400, 720, 360]) {
      await page.setViewportSize({ width, height: 800 });
      await page.setContent(htmlReport([report, clean, clean]).replaceAll('<details', '<details open'));
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth), `${width}`);
    }
  });
});

test('the settings give the number of generated cases as a limit, since some laws take fewer', () => {
  assert.match(markdownReport([{ ...clean, runs: 300 }]), /Settings: seed 1, up to 300 generated cases for each law\b/);
  assert.match(markdownReport([clean]), /Settings: seed 1, no generated cases\b/);
});
