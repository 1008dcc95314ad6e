import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { pclassEntry } from '../../../vectors/pclass.js';
import { array, hooked, int, list, objectOf, stdClass, string, type Value } from '../../../vectors/value.js';
import { decoding, encoding } from '../../cases/case.js';
import { threshold, type ThresholdCase } from './sizes.js';

const rootAs = (name: string): Parameters<typeof decoding>[1] => array([['root', string(name)]]);

/** The classes of `Suite\Large`: long names, long lines of parents, many properties. And many classes in one case. */
export function* classThresholds(): Generator<ThresholdCase> {
  const all = BUILT_IN_CLASSES.declarations.filter(({ needs }) => !needs).map(({ name }) => BUILT_IN_CLASSES.get(name));
  for (const [index, { name, interfaces, properties }] of all
    .filter((info) => info.name.startsWith('Suite\\Large\\'))
    .entries()) {
    const fields = [...properties.keys()].map((property, place): [string, Value] => [property, int(place)]);
    if (!interfaces.has('Persistable')) {
      yield threshold('class/properties', index, encoding(objectOf(name, fields)));
      continue;
    }
    yield threshold('class/persistable', index, encoding(hooked(name, array([]))));
    yield threshold('class/pclass', index, decoding(stdClass([pclassEntry(name)])));
    yield threshold('class/pclass-twin', index, decoding(stdClass([pclassEntry(`${name}x`)])));
    yield threshold('class/type-map', index, decoding(stdClass([]), rootAs(name)));
  }
  const persistable = all.filter(
    ({ kind, interfaces, throws }) => kind === 'class' && interfaces.has('Persistable') && !throws,
  );
  const twice = [...persistable, ...persistable];
  yield threshold(
    'classes',
    twice.length,
    encoding(array([['a', list(twice.map(({ name }) => hooked(name, array([]))))]])),
  );
  yield threshold(
    'classes',
    twice.length,
    decoding(stdClass([['a', list(twice.map(({ name }) => stdClass([pclassEntry(name)])))]])),
  );
}
