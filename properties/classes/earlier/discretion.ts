import { missingCodeIn, missingKeyIn } from '../php-messages.js';
import { isBreakdown, type PhpError } from '../php-process.js';
import { shortName } from '../source/declarations.js';
import type { TodaysClass } from './todays-class.js';

// A dump holds real people's data, and any message may quote it. So only what is known to have none is kept.

const TYPE = String.raw`[\w\\|&?()]+`;
const PROPERTY = String.raw`[\w\\]+::\$\w+`;

/** PHP's messages, or their ends, that have only names from the code. */
const OF_NAMES = new RegExp(
  [
    `^Cannot assign ${TYPE} to property ${PROPERTY} of type ${TYPE}$`,
    `^Typed property ${PROPERTY} must not be accessed before initialization$`,
    String.raw`^[\w\\:]+\(\): (Argument #\d+( \(\$\w+\))?|Return value) must be of type ${TYPE}, ${TYPE} (given|returned)$`,
    String.raw`^Call to a member function \w+\(\) on ${TYPE}$`,
    `^Cannot use object of type ${TYPE} as array$`,
    `^Trying to access array offset on (value of type )?${TYPE}$`,
    String.raw`^foreach\(\) argument must be of type array\|object, ${TYPE} given$`,
    '^Array to string conversion$',
    `(?<= )is not a valid backing value for enum "?${TYPE}"?$`,
  ].join('|'),
);
const OF_A_PROPERTY = /^Undefined property: [\w\\]+::\$([^"]*)$/;

const WITHHELD = 'its message may have stored values, and --verbose shows it';

/** The field that the error says is not there. It may be a stored value that was used as a key. */
export function keyMissedIn({ message }: PhpError): string | undefined {
  return missingKeyIn(message) ?? OF_A_PROPERTY.exec(message)?.[1];
}

export function withoutValues(phpError: PhpError, today: TodaysClass): PhpError {
  const stopped = phpError.stopped && 'change a file, start a program or connect';
  return { ...phpError, stopped, message: messageOf(phpError, today) };
}

function messageOf(phpError: PhpError, { application, layout }: TodaysClass): string {
  const { message, source, places } = phpError;
  if (isBreakdown(phpError)) return `PHP ${source === 'hang' ? 'gave no answer in time' : 'ended'}; ${WITHHELD}`;
  const lines = places[0] ? application.files.linesOf(places[0].file) : [];
  const line = lines[(places[0]?.line ?? 0) - 1] ?? '';
  const isOnLine = (text: string): boolean => [`'${text}'`, `"${text}"`].some((quoted) => line.includes(quoted));
  const key = keyMissedIn(phpError);
  const missing = missingCodeIn(message);
  const isOfCode =
    isOnLine(message) ||
    (key !== undefined && (isOnLine(key) || layout.hasName(key))) ||
    (missing?.isWholeMessage && line.split(/\W+/).includes(shortName(missing.name).replace(/\(\)$/, '')));
  if (isOfCode) return message;
  const known = OF_NAMES.exec(message);
  // Newer PHP names a bool by its value.
  return known ? (known.index > 0 ? 'a value ' : '') + known[0].replace(/\b(true|false)\b/g, 'bool') : WITHHELD;
}
