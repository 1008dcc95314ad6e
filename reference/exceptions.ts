/** The data can't be converted: a value that BSON can't hold, or bytes that aren't BSON. */
export class UnexpectedValueException extends Error {
  override readonly name = 'UnexpectedValueException';
  readonly phpClass = 'MongoDB\\Driver\\Exception\\UnexpectedValueException';
}

/** The call is wrong, whatever the data: an invalid type map, option or registration. */
export class InvalidArgumentException extends Error {
  override readonly name = 'InvalidArgumentException';
  readonly phpClass = 'MongoDB\\Driver\\Exception\\InvalidArgumentException';
}

/** A `Document` or a `PackedArray` has no such element. */
export class RuntimeException extends Error {
  override readonly name = 'RuntimeException';
  readonly phpClass = 'MongoDB\\Driver\\Exception\\RuntimeException';
}

export function unexpectedValue(problem: string, path: readonly string[]): UnexpectedValueException {
  const place = path.length === 0 ? 'at the root' : `for field path ${JSON.stringify(path.join('.'))}`;
  return new UnexpectedValueException(`${problem} ${place}`);
}
