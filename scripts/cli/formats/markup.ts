import { printable } from '../../../properties/show/printable.js';

/** HTML or XML that is safe as it stands. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template whose every hole is text, unless it is `Markup` already. */
export function markup(literals: TemplateStringsArray, ...holes: Content[]): Markup {
  return new Markup(literals.map((literal, index) => literal + render(holes[index])).join(''));
}

function render(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  const lines = String(content).split('\n').map(printable);
  return lines.join('\n').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
