/** Whether two names of a property, a parameter or a field most likely mean the same, as `isActive` and `active` do. */
export function isSameName(name: string, other: string): boolean {
  return stemOf(name) === stemOf(other);
}

/** Whether a property such as `$categories` most likely holds what `addCategory()` takes. */
export function isPluralOf(plural: string, singular: string): boolean {
  const stem = stemOf(singular);
  return [`${stem}s`, `${stem}es`, `${stem}ren`, `${stem}list`, stem.replace(/y$/, 'ies')].includes(stemOf(plural));
}

function stemOf(name: string): string {
  return name
    .replace(/^(is|has)(?=[A-Z_])/, '')
    .replaceAll('_', '')
    .toLowerCase();
}
