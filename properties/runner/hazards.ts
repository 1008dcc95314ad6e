import { entryPointOf, type EntryPoint } from '../../vectors/entry-points.js';
import { viaOf } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';

interface Hazard {
  readonly op: string;
  readonly entryPoint: EntryPoint;
  /** Absent if every case has it. */
  readonly part: string | undefined;
}

/** The parts of cases that have had a costly failure, such as a hang. No more cases with them go to that entry point. */
export class Hazards {
  readonly #known: Hazard[] = [];

  add({ testCase, marks }: MarkedCase, part: string | undefined): void {
    this.#known.push({ op: testCase.op, entryPoint: entryPointOf(viaOf(marks)), part });
  }

  /** Takes the case for one more of a hazard that is known at another entry point, if it has one. */
  spreadTo(input: MarkedCase): boolean {
    const known = this.#known.find(({ op, part }) => op === input.testCase.op && part && input.marks.has(part));
    if (known) this.add(input, known.part);
    return known !== undefined;
  }

  readonly foundIn = ({ testCase, marks }: MarkedCase): Hazard | undefined =>
    this.#known.find(
      ({ op, entryPoint, part }) =>
        op === testCase.op && entryPoint === entryPointOf(viaOf(marks)) && (!part || marks.has(part)),
    );
}
