import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { referenceDriver } from '../../../properties/mutants/driver.js';
import { at, layered, onValue } from '../../../properties/mutants/mutant.js';
import { RULES } from '../../../vectors/rules.js';
import { sourceOf } from '../../../vectors/sources.js';
import { bool } from '../../../vectors/value.js';
import { cli, tempFile, tempFolder } from '../../dev/testing/cli.js';
import { declaring, mutantLayer, quickCheck, withLayers } from '../../dev/testing/reports.js';
import { badge } from './badge.js';
import { htmlReport } from './html/page.js';
import { markdownMatrix } from './markdown.js';

const textOf = (html) =>
  html
    .replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ');
const MANUAL = RULES.filter(({ source }) => source.startsWith('manual'));

const port = await quickCheck(declaring(withLayers(), { name: 'port', features: ['encode', 'decode'] }), { runs: 0 });
const negatesBools = onValue((value) => value.kind === 'bool' && bool(!value.value));
const driver = await quickCheck(
  layered(referenceDriver(), at('command', negatesBools), mutantLayer('writes 1.0 as an int')),
  {
    runs: 0,
    only: ['encode/scalar', 'encode/float/whole'],
  },
);
const passing = port.rules.filter(
  ({ id, status }) => status === 'pass' && MANUAL.some((rule) => rule.id === id),
).length;

test('every rule has a known source, and is shown with an example', () => {
  assert.deepEqual(
    RULES.filter(({ id }) => sourceOf(id).kind === 'other'),
    [],
  );
  assert.deepEqual(
    RULES.filter(({ id }) => sourceOf(id).kind === 'manual'),
    MANUAL,
  );
  assert.equal(htmlReport([port]).match(/<div class="example">(?!<\/div>)/g).length, RULES.length);
});

test('every format says how much of the manual is met', async () => {
  const [markdown, svg] = ['report.md', 'badge.svg'].map((name) => join(tempFolder(), name));
  const { stdout } = await cli(['report', tempFile('r.json', port), '--markdown', markdown, '--badge', svg]);
  const met = `${passing} of ${MANUAL.length} rules`;
  for (const text of [stdout, readFileSync(markdown, 'utf8')])
    assert.ok(text.includes(`The PHP manual: ${met} pass, ${MANUAL.length - passing} are not checked.`), text);
  assert.match(readFileSync(svg, 'utf8'), new RegExp(`^<svg .*aria-label="PHP BSON manual: ${met}"`));
  assert.ok(textOf(htmlReport([port])).includes(`The PHP manual ${met} pass`));
});

test("the page has the version, the date, the manual's sections in order, and what is missing", () => {
  const html = htmlReport([port], new Date('2030-01-02'));
  assert.match(textOf(html), new RegExp(`php-bson-conformance ${port.suite}\\. This report was written on 2030-01-02`));
  assert.deepEqual(
    [...html.matchAll(/<b>([^<]*)<\/b>[^\n]*?mongodb\.persistence\.php#mongodb\.persistence\.(\w+)/g)].map(
      ([, ...parts]) => parts.join(' #'),
    ),
    [
      'Serialization to BSON: Arrays #serialization',
      'Serialization to BSON: Objects #serialization',
      'Deserialization from BSON #deserialization',
      'Deserialization from BSON: TypeMaps #typemaps',
    ],
  );
  assert.match(
    textOf(html),
    /are not checked: \d+ rules , until the implementation offers objects of classes other than stdClass/,
  );
  assert.match(textOf(html), /encode\/enum\/backed , \w+ – not checked It would have to offer [^.]*PHP enums/);
});

test('a narrowed run is counted against the whole manual, and a badge is never green over a failure', () => {
  assert.match(badge([driver]), new RegExp(`\\d of ${MANUAL.length} rules, the run fails</title>\n<rect [^>]*#c0202c`));
  assert.match(textOf(htmlReport([driver])), /--only left it out/);
  assert.match(badge([{ ...port, verdict: 'inconclusive' }]), /manual: no verdict/);
});

test('the grid shows the weak call, with a sign beside each colour', () => {
  const cellsOf = (topic) =>
    textOf(new RegExp(`<th scope="row">${topic}</th>(.*)`).exec(htmlReport([driver]))[1]).match(/[✓!✗–]/g);
  assert.deepEqual(
    driver.entryPoints.filter((_, index) => cellsOf('encode/scalar')[index] === '✗'),
    ['command'],
  );
  assert.equal(cellsOf('encode/float')[0], '!');
});

test('a comparison tells warnings from failures, and gives a rule the level of the catalogue', async () => {
  const files = [port, driver].map((report) => tempFile('r.json', report));
  const { stdout } = await cli(['report', ...files]);
  assert.match(stdout, /encode\/float\/whole +must +pass +warn\n[^]*rules warn +0 +1\nrules fail +0 +1\n/);
  assert.match(markdownMatrix([port, driver]), /`encode\/float\/whole` \| must \| pass \| warn \|/);
  assert.match(htmlReport([port, driver]), /encode\/float<\/th><td class="cell pass"[^<]*<\/td><td class="cell warn"/);
  assert.match((await cli(['report', files[1]])).stdout, /WARN encode\/float\/whole \(must\)[^]*counts as a warning/);
  assert.equal((await cli(['report', ...files, '--badge', '-'])).code, 2);
});

test('line coverage has a total, and every line that never ran', () => {
  const odd = Array.from({ length: 100 }, (_, index) => 2 * index + 1);
  const coverage = [
    { file: 'a.php', lines: 390, missed: odd },
    { file: 'b.php', lines: 10, missed: [] },
  ];
  assert.ok(
    textOf(htmlReport([{ ...port, coverage }])).includes(
      `${odd.join(', ')} b.php 100% of 10 total 75% of 400 100 lines`,
    ),
  );
});
