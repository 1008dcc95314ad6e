import { tryReadBson, BsonFlaw } from '../../vectors/bson/read-bson.js';
import { pclassName } from '../../vectors/pclass.js';
import { isPacked, list, NULL, string, valuesOf } from '../../vectors/value.js';
import { mutant, onDecoded, onDecodeRequest, onDocument, onFieldPaths, onValue, type Mutant } from './mutant.js';
import { asClass, isPersistable, withEntries } from './shapes.js';

/** Mistakes that show only in a case that is both large and odd. */
export const THRESHOLD_MUTANTS: readonly Mutant[] = [
  mutant(
    'encode/array/long',
    'samples the first 512 keys for packed',
    onValue(
      (value) =>
        value.kind === 'array' &&
        value.entries.length > 512 &&
        isPacked(value.entries.slice(0, 512)) &&
        list(valuesOf(value)),
    ),
  ),
  mutant(
    'decode/string/unicode',
    'decodes a string in chunks of 8192 bytes',
    onDecoded((value) => {
      const bytes = value.kind === 'string' && value.value.length > 8000 && Buffer.from(value.value);
      return bytes && string(bytes.toString('utf8', 0, 8192) + bytes.toString('utf8', 8192));
    }),
  ),
  mutant(
    'decode/key/long',
    'interns keys by their first 64 characters',
    onDocument(
      (value) =>
        value.kind === 'object' &&
        withEntries(value, (entries) =>
          entries.map(([key, child]) => [
            key.length > 64 ? (entries.find(([other]) => other.startsWith(key.slice(0, 64)))?.[0] ?? key) : key,
            child,
          ]),
        ),
    ),
  ),
  mutant(
    'decode/pclass/position',
    'looks for __pclass among the first 100 fields',
    onDocument(
      (value) =>
        value.kind === 'object' &&
        withEntries(value, (entries) =>
          entries.map((entry, index) => (index >= 100 && pclassName(entry) === 'OurClass' ? [entry[0], NULL] : entry)),
        ),
    ),
  ),
  mutant(
    'decode/field-path/match',
    'keeps room for 32 field paths',
    onFieldPaths((paths) => paths.slice(0, 32)),
  ),
  mutant(
    'decode/field-path/dotted',
    'keeps room for four segments',
    onFieldPaths((paths) => paths.filter(([path]) => path.split('.').length <= 4)),
  ),
  mutant(
    'encode/persistable/class-name',
    'keeps room for a class name of 255 bytes',
    onValue(
      (value) =>
        isPersistable(value) && value.kind === 'object' && value.className.length > 255 && asClass(value, 'OurClass'),
    ),
  ),
  mutant(
    'decode/corrupt/value',
    'reads the length of a binary as 16 bits',
    onDecodeRequest(({ bson }) => {
      if (bson[4] !== 0x05 || bson.length < 12 || bson.length > 100 || !(tryReadBson(bson) instanceof BsonFlaw))
        return {};
      return { bson: Buffer.from(bson).fill(0, 9, 10) };
    }),
  ),
];
