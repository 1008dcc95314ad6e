import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../../vectors/package-files.js';

export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(packagePath(page), 'utf8');

/** The code blocks that have a title: files to write and run, and commands that must exit with 0. */
export function documentedExamples() {
  return PAGES.flatMap((page) =>
    [...readPage(page).matchAll(/^```(\w+) title="(.+)"\n([^]*?)^```$/gm)].map(([, language, name, code]) => ({
      page,
      language,
      name,
      code,
    })),
  );
}

export const textBlockOf = (page) => /```text\n([^]*?)```/.exec(readPage(page))[1];

/** Matches output that holds this text, in which "…" stands for anything. */
export const excerpt = (text) =>
  new RegExp(
    text
      .split('…')
      .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
      .join('[^]*?'),
  );
