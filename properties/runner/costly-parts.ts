import { entryPointOf, type EntryPoint } from '../../vectors/calls.js';
import { viaOf } from '../answers/trial-result.js';
import type { MarkedCase } from '../cases/marks/mark-case.js';

export interface CostlyPart {
  readonly op: string;
  readonly entryPoint: EntryPoint;
  /** Absent if every case has it. */
  readonly part: string | undefined;
  /** The case that showed it had another outcome in the baseline's run. */
  readonly isChange: boolean;
}

/** The parts of cases that crash, hang or leak. Each further case with one would cost a process or a long wait. */
export class CostlyParts {
  readonly #known: CostlyPart[] = [];

  add({ testCase, marks }: MarkedCase, part: string | undefined, isChange: boolean): void {
    this.#known.push({ op: testCase.op, entryPoint: entryPointOf(viaOf(marks)), part, isChange });
  }

  get hasChange(): boolean {
    return this.#known.some(({ isChange }) => isChange);
  }

  /** A part of the case that is costly at any entry point. Most bugs are in code that they share. */
  suspectIn({ testCase, marks }: MarkedCase): string | undefined {
    return this.#known.find(({ op, part }) => op === testCase.op && part && marks.has(part))?.part;
  }

  /** One that is costly at the case's own entry point, and rather one that is a change. */
  foundIn({ testCase, marks }: MarkedCase): CostlyPart | undefined {
    const found = this.#known.filter(
      ({ op, entryPoint, part }) =>
        op === testCase.op && entryPoint === entryPointOf(viaOf(marks)) && (!part || marks.has(part)),
    );
    return found.find(({ isChange }) => isChange) ?? found[0];
  }
}
