import { findRule } from './rules.js';

const MANUAL_PAGE = 'https://www.php.net/manual/en/mongodb.persistence.php';

export const SOURCE_KINDS = ['manual', 'specifications', 'extension', 'other'] as const;

export type SourceKind = (typeof SOURCE_KINDS)[number];

/** A part of what the rules are taken from. */
export interface Source {
  readonly kind: SourceKind;
  readonly title: string;
  readonly url?: string;
  /** How the `source` of its rules begins. The longest that fits decides. */
  readonly starts: readonly string[];
}

const section = (title: string, anchor: string): Source => ({
  kind: 'manual',
  title: title.replace(', ', ': '),
  url: `${MANUAL_PAGE}#mongodb.persistence.${anchor}`,
  starts: [`manual: ${title}`],
});

const OTHER: Source = { kind: 'other', title: 'Your own vectors, and rules of a newer release', starts: [''] };

/** The manual's sections are in its own order. */
export const SOURCES: readonly Source[] = [
  section('Serialization to BSON, Arrays', 'serialization'),
  section('Serialization to BSON, Objects', 'serialization'),
  section('Deserialization from BSON', 'deserialization'),
  section('Deserialization from BSON, TypeMaps', 'typemaps'),
  {
    kind: 'manual',
    title: 'The pages of the BSON classes',
    url: 'https://www.php.net/manual/en/mongodb.bson.php',
    starts: ['manual: the page of'],
  },
  { kind: 'manual', title: 'The page as a whole', url: MANUAL_PAGE, starts: ['manual'] },
  {
    kind: 'specifications',
    title: 'The BSON specification',
    url: 'https://bsonspec.org/spec.html',
    starts: ['BSON specification'],
  },
  {
    kind: 'specifications',
    title: "The BSON corpus, and MongoDB's specifications for drivers",
    url: 'https://github.com/mongodb/specifications',
    starts: ['BSON corpus', "MongoDB's specifications"],
  },
  { kind: 'extension', title: 'What keeps data from changing in silence', starts: ['no silent change of data'] },
  { kind: 'extension', title: 'What else the extension does on purpose', starts: ['ext-mongodb'] },
  OTHER,
];

export function sourceOf(ruleId: string): Source {
  const text = findRule(ruleId)?.source ?? '';
  const fit = ({ starts }: Source): number =>
    Math.max(-1, ...starts.map((start) => (text.startsWith(start) ? start.length : -1)));
  return SOURCES.reduce((best, each) => (fit(each) > fit(best) ? each : best), OTHER);
}
