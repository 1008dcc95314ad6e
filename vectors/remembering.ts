const MAX_RESULTS = 2000;
const MAX_INPUT_LENGTH = 200;

/** For a slow conversion of which a run meets the same few inputs again and again. Its memory is bounded. */
export function remembering(convert: (input: string) => string): (input: string) => string {
  const results = new Map<string, string>();
  return (input) => {
    const known = results.get(input);
    if (known !== undefined) return known;
    const result = convert(input);
    if (results.size === MAX_RESULTS) results.clear();
    if (input.length <= MAX_INPUT_LENGTH) results.set(input, result);
    return result;
  };
}
