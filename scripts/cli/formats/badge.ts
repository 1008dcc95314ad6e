import type { Report } from '../../../properties/report/report.js';
import { manualCounts, totalOf } from './coverage.js';
import { markup, type Markup } from './markup.js';

const LABEL = 'PHP BSON manual';
/** Of an average character of 11px Verdana. The text is then stretched to fit exactly. */
const CHARACTER_WIDTH = 6.2;
const PADDING = 7;
const COLOURS = { pass: '#17702f', warn: '#855a00', fail: '#c0202c', none: '#59636e' };

/** An SVG for a README: how many of the manual's rules pass. It is never green for a run that fails. */
export function badge([report]: readonly Report[]): string {
  const [message, colour] = messageOf(report as Report);
  const [left, right] = [LABEL, message].map((text) => Math.round(text.length * CHARACTER_WIDTH) + 2 * PADDING) as [
    number,
    number,
  ];
  const text = (content: string, start: number, width: number): Markup =>
    markup`<text x="${start + PADDING}" y="14" textLength="${width - 2 * PADDING}" lengthAdjust="spacingAndGlyphs">${content}</text>`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${left + right}" height="20" role="img" aria-label="${LABEL}: ${message}">
<title>${LABEL}: ${message}</title>
<rect width="${left + right}" height="20" rx="3" fill="${colour}"/>
<path d="M3 0H${left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#444"/>
<g fill="#fff" font-family="Verdana, DejaVu Sans, sans-serif" font-size="11">${text(LABEL, 0, left)}${text(message, left, right)}</g>
</svg>
`.source;
}

function messageOf(report: Report): [message: string, colour: string] {
  if (report.verdict === 'inconclusive') return ['no verdict', COLOURS.none];
  const counts = manualCounts(report);
  const met = `${counts.pass} of ${totalOf(counts)} rules`;
  if (counts.fail > 0) return [`${met}, ${counts.fail} failing`, COLOURS.fail];
  if (report.verdict === 'fail') return [`${met}, the run fails`, COLOURS.fail];
  if (counts.warn > 0) return [`${met}, ${counts.warn} with warnings`, COLOURS.warn];
  return [met, counts.pass > 0 ? COLOURS.pass : COLOURS.none];
}
