import { join } from 'node:path';
import type { Report } from '../../properties/runner/report/report.js';
import { FORMAT } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';

/** Writes each shrunk case as a vector file, with its script beside it. Returns how many. */
export function saveFailures({ rules, implementation }: Report, folder: string): number {
  let saved = 0;
  for (const { id, failure } of rules) {
    const [expect, ...alsoAccepted] = failure?.accepted ?? [];
    if (!failure || !expect) continue;
    const dependsOnMode = failure.request.op === 'decode' && /"\$(int|numberLong)"/.test(JSON.stringify(expect));
    const vector = {
      id: `saved/${id}`,
      rule: id,
      source: `found in ${implementation.name} ${implementation.version} by ${failure.foundBy.kind} ${failure.foundBy.name}`,
      ...failure.request,
      int64: dependsOnMode || id === 'decode/int/int64' ? implementation.int64 : undefined,
      expect,
      alsoAccepted: alsoAccepted.length > 0 ? alsoAccepted : undefined,
    };
    const name = join(folder, id.replace(/[^a-z\d]+/g, '-'));
    writeTextFile(
      `${name}.json`,
      `${JSON.stringify({ format: FORMAT, classes: failure.classes, vectors: [vector] }, null, 2)}\n`,
    );
    if (failure.script) writeTextFile(`${name}.php`, failure.script);
    saved++;
  }
  return saved;
}
