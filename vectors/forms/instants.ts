// Dates as text, and as milliseconds since 1970. Both keep to the years that have four digits.

export const FIRST_INSTANT = BigInt(Date.parse('0001-01-02T00:00:00Z'));
export const LAST_INSTANT = BigInt(Date.parse('9999-12-30T00:00:00Z'));

export const DATE_FORMAT = 'Y-m-d H:i:s.u P';

const DATE_TEXT = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d{1,6}))?(Z|[-+]\d\d:\d\d)$/;

/** Of a text such as `1969-12-31 23:59:59.5Z`, rounded down. */
export function instantOf(text: string): bigint | undefined {
  const [, day, time, fraction = '', offset] = DATE_TEXT.exec(text) ?? [];
  const instant = Date.parse(`${day}T${time}.${fraction.padEnd(3, '0').slice(0, 3)}${offset}`);
  return Number.isNaN(instant) ? undefined : BigInt(instant);
}

/** As PHP writes it in UTC with `DATE_FORMAT`. */
export function textOfInstant(instant: bigint): string | undefined {
  if (instant < FIRST_INSTANT || instant > LAST_INSTANT) return undefined;
  return new Date(Number(instant)).toISOString().replace('T', ' ').replace('Z', '000 +00:00');
}
