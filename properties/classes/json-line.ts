/** JSON on one line, with a space after each colon and comma. */
export function jsonLine(json: unknown): string {
  return JSON.stringify(json, null, 1).replace(/\n\s*/g, ' ');
}
