import { join } from 'node:path';
import type { Report } from '../../properties/report/report.js';
import { phptOf } from '../../properties/show/phpt.js';
import { FORMATS } from '../../vectors/files/schema.js';
import { entryPointOf, takes, VIAS } from '../../vectors/calls.js';
import { writeOutputFile } from '../../vectors/files/text-file.js';
import { unlistedProblems } from './formats/notices.js';

/** Writes each shrunk case as a vector file, a script and a .phpt test, unless a baseline knows it. Returns how many. */
export function saveFailures(report: Report, folder: string): number {
  const { implementation } = report;
  const saved: string[] = [];
  for (const { rule: id, failure } of unlistedProblems(report)) {
    const [expect, ...alsoAccepted] = failure.accepted;
    if (!expect && !failure.script) continue;
    const earlier = saved.filter((rule) => rule === id).length;
    const suffix = earlier > 0 ? `-${earlier + 1}` : '';
    const via = VIAS.find((each) => each === failure.request.via);
    // The functions and Document take the same cases, and another implementation may have only one of them.
    const isPlainCall = via === undefined || takes(via, 'anything');
    const mode = (via && implementation.int64At?.[entryPointOf(via)]) ?? implementation.int64;
    const dependsOnMode =
      failure.request.op === 'decode' && /"\$(int|numberLong)"/.test(JSON.stringify(expect ?? null));
    const vector = {
      id: `saved/${id}${suffix}`,
      rule: id,
      source: `found in ${implementation.name} ${implementation.version} by ${failure.foundBy.kind} ${failure.foundBy.name}`,
      ...failure.request,
      via: isPlainCall ? undefined : via,
      int64: dependsOnMode || id === 'decode/int/int64' ? mode : undefined,
      expect,
      alsoAccepted: alsoAccepted.length > 0 ? alsoAccepted : undefined,
    };
    const name = id.replace(/[^a-z\d]+/g, '-') + suffix;
    // A leak has a script, and no result to expect.
    if (expect)
      writeOutputFile(
        join(folder, `${name}.json`),
        `${JSON.stringify({ format: FORMATS.vectors, classes: failure.classes, vectors: [vector] }, null, 2)}\n`,
      );
    if (failure.script) writeOutputFile(join(folder, `${name}.php`), failure.script);
    const phpt = failure.script && phptOf(id, failure.script);
    // In a folder of its own, because run-tests.php overwrites and deletes the NAME.php beside a NAME.phpt.
    if (phpt) writeOutputFile(join(folder, 'phpt', `${name}.phpt`), phpt);
    saved.push(id);
  }
  return saved.length;
}
