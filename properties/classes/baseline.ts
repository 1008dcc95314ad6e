import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { FORMATS, readStoredFile } from '../../vectors/files/schema.js';
import { writeTextFile } from '../../vectors/files/text-file.js';
import { jsonLine } from './json-line.js';
import type { ClassLaw } from './laws/laws.js';
import {
  problemsByCause,
  type ClassesReport,
  type ClassResult,
  type ProblemOfClass,
  type StoredSource,
} from './report.js';
import { isCertain, isWarning, verdictOf } from './verdict.js';

/** A problem that a team lives with, or a class that is not checked. */
export interface BaselineLine {
  readonly class: string;
  readonly property?: string;
  readonly field?: string;
  readonly law?: ClassLaw;
  /** Set if stored documents show it. Only a run with that source can show that it is gone. */
  readonly source?: StoredSource;
  /** Such a line does not accept a failure of the same property. */
  readonly isWarning?: boolean;
  readonly isNotChecked?: boolean;
  readonly reason?: string;
}

/** Which classes and objects a run had. Its paths are absolute. */
export interface Extent {
  readonly paths: readonly string[];
  readonly seed: number;
  readonly runs: number;
}

/** One that was written by hand may have only lines, and is then taken to have the scope of the run. */
export interface ClassesBaseline extends Partial<Extent> {
  readonly known: readonly BaselineLine[];
}

export function loadClassesBaseline(file: string): ClassesBaseline {
  const stored = readStoredFile(file, 'classes-baseline') as ClassesBaseline;
  return { ...stored, paths: stored.paths?.map((path) => resolve(dirname(file), path)) };
}

/** Each line of the list is a line of the file, so that a change is a short diff. */
export function saveClassesBaseline(file: string, { paths, seed, runs, known }: Extent & ClassesBaseline): void {
  const portable = paths.map((path) => relative(dirname(file), path).replaceAll(sep, '/') || '.');
  const head = Object.entries({ format: FORMATS['classes-baseline'], paths: portable, seed, runs })
    .map(([name, value]) => `  "${name}": ${jsonLine(value)},\n`)
    .join('');
  const lines = known.map((line) => `\n    ${jsonLine(line)}`).join();
  writeTextFile(file, `{\n${head}  "known": [${lines}\n  ]\n}\n`);
}

/** Whether the run drew all the objects that the baseline's run did. If not, it can't show that a problem is gone. */
export function hasObjectsOf(baseline: ClassesBaseline, { seed, runs }: Extent): boolean {
  return seed === (baseline.seed ?? seed) && runs >= (baseline.runs ?? runs);
}

/** The report, with what the baseline knows marked, and with the verdict of the gate. */
export function heldToBaseline(report: ClassesReport, baseline: ClassesBaseline, scope: Extent): ClassesReport {
  const listed = new Set(baseline.known.map(keyOf));
  const classes = report.classes.map((result) => ({
    ...result,
    ...(linesIfNotChecked(result).some((line) => listed.has(keyOf(line))) && { isKnown: true }),
    problems: result.problems.map((problem) => {
      const lines = isCertain(problem) ? linesOfProblem({ problem, result }) : linesIfNotChecked(result);
      return lines.some((line) => listed.has(keyOf(line))) ? { ...problem, isKnown: true } : problem;
    }),
  }));
  const held = { ...report, classes, baseline: { gone: goneFrom(baseline, report, scope) } };
  return { ...held, verdict: verdictOf(held) };
}

/** The lines of this run with the reasons that they had, and the old lines that this run has no say in. */
export function updatedBaseline(report: ClassesReport, old: ClassesBaseline, scope: Extent): Extent & ClassesBaseline {
  const gone = new Set(goneFrom(old, report, scope));
  const reasons = new Map(old.known.map((line) => [keyOf(line), line.reason]));
  const found = linesOf(report).map((line) => ({ ...line, reason: reasons.get(keyOf(line)) ?? '' }));
  const lines = new Map([...found, ...old.known.filter((line) => !gone.has(line))].map((line) => [keyOf(line), line]));
  const others = pathsLeftOut(old, scope);
  const paths = [...scope.paths.filter((path) => !liesIn(others, path)), ...others].sort();
  return { ...scope, paths, known: [...lines.values()] };
}

export function linesOnlyIn(baseline: ClassesBaseline, other: ClassesBaseline): BaselineLine[] {
  const keys = new Set(other.known.map(keyOf));
  return baseline.known.filter((line) => !keys.has(keyOf(line)));
}

function goneFrom(baseline: ClassesBaseline, report: ClassesReport, scope: Extent): BaselineLine[] {
  const found = new Set(linesOf(report).map(keyOf));
  const hasEveryClass = pathsLeftOut(baseline, scope).length === 0;
  const wouldShow = (line: BaselineLine): boolean => {
    const result = report.classes.find(({ name, source }) => name === line.class && source === line.source);
    if (result) return !!line.isNotChecked || result.reason === undefined;
    return line.source ? !!report[line.source] : hasEveryClass;
  };
  return baseline.known.filter((line) => !found.has(keyOf(line)) && hasObjectsOf(baseline, scope) && wouldShow(line));
}

function pathsLeftOut({ paths = [] }: ClassesBaseline, scope: Extent): string[] {
  return paths.filter((path) => existsSync(path) && !liesIn(scope.paths, path));
}

function liesIn(paths: readonly string[], path: string): boolean {
  return paths.some((outer) => (path + sep).startsWith(outer + sep));
}

function linesOf({ classes }: ClassesReport): BaselineLine[] {
  return [...problemsByCause(classes).flat().flatMap(linesOfProblem), ...classes.flatMap(linesIfNotChecked)];
}

function linesOfProblem({ problem, result }: ProblemOfClass): BaselineLine[] {
  const { property, field, law } = problem;
  const line = {
    class: result.name,
    property,
    field,
    law,
    source: result.source,
    isWarning: isWarning(problem) || undefined,
  };
  return isCertain(problem) ? [line] : [];
}

function linesIfNotChecked({ name, source, reason, isSkipped }: ClassResult): BaselineLine[] {
  return reason === undefined || isSkipped ? [] : [{ class: name, source, isNotChecked: true }];
}

function keyOf(line: BaselineLine): string {
  return JSON.stringify([
    line.class,
    line.property,
    line.field,
    line.law,
    line.source,
    !!line.isWarning,
    !!line.isNotChecked,
  ]);
}
