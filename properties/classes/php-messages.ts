// What the messages of PHP and of the extension say is not there.

/** The key that an array or a Document lacks. */
export function missingKeyIn(message: string): string | undefined {
  return /^(?:Undefined array key|Could not find key) "(.*)"(?: in BSON \w+)?$/s.exec(message)?.[1];
}

/** A class, or a function with its `()`. An autoloader may add words of its own, which `isWholeMessage` tells. */
export function missingCodeIn(message: string): { name: string; isWholeMessage: boolean } | undefined {
  const match = /^(?:Class|Interface|Trait|Enum) "(.*)" not found|^Call to undefined function (.*)/.exec(message);
  return match ? { name: match.slice(1).join(''), isWholeMessage: match[0] === message } : undefined;
}
