import { PhpArray, type StdClass } from 'php-bson-conformance';

export function setTheme(user: StdClass, theme: string): void {
  const stored = user.get('prefs') as unknown[] | StdClass;
  user.set('prefs', PhpArray.from(stored.entries()).set('theme', theme));
}
