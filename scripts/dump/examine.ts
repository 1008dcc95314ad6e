import { isReservedName } from '../../properties/cases/marks/type-map-marks.js';
import { quote } from '../../properties/show/bson-text.js';
import { fitsSubtype } from '../../vectors/binary.js';
import { PCLASS } from '../../vectors/value.js';
import { corruption, type DumpFinding, type Kind } from './findings.js';
import { isBranch, type Branch, type SalvagedPart } from './salvage.js';
import { classNamedBy } from './shape-kinds.js';

const DEPRECATED = new Map<SalvagedPart['kind'], string>([
  ['symbol', 'PHP gives a MongoDB\\BSON\\Symbol, not a string'],
  ['undefined', 'PHP gives a MongoDB\\BSON\\Undefined, which is not null and is truthy'],
  ['dbPointer', 'PHP gives a MongoDB\\BSON\\DBPointer, which has no getters'],
]);

const GEOMETRY = /^(Multi)?(Point|LineString|Polygon)$/;

export interface Visitor {
  readonly onFinding: (finding: DumpFinding) => void;
  /** For each value, except null and the deprecated types. Only values of one `variant` are alike. */
  readonly onShape: (value: SalvagedPart, path: readonly string[], variant: string) => void;
  readonly onClass: (name: string) => void;
}

/** Finds what one document shows by itself. */
export function examine(branch: Branch, visitor: Visitor, path: string[] = [], variant = ''): void {
  const { entries, kind } = branch;
  const found = (name: Kind, what: string, effect: string, ...keys: string[]): void =>
    visitor.onFinding({ kind: name, path: [...path, ...keys], what, effect });
  // Whether there is a list of coordinates at all does not depend on the geometry.
  visitor.onShape(branch, path, path.at(-1) === 'coordinates' ? '' : variant);
  const counts = new Map<string, number>();
  let [index, hasOddKeys] = [0, false];
  let geometry: string | undefined;
  for (const [key, value] of entries) {
    const position = index++;
    if (value.kind === 'unreadable') visitor.onFinding(corruption([...path, ...value.flaw.path], value.flaw));
    if (value.kind === 'unreadable' && key === '') continue;
    if (kind === 'object') counts.set(key, (counts.get(key) ?? 0) + 1);
    else hasOddKeys ||= key !== String(position);
    const className = kind === 'object' ? classNamedBy(key, value) : undefined;
    if (className !== undefined) visitor.onClass(className);
    if (className && isReservedName(className))
      found('fatal-pclass', `${quote(className)} as the class at %`, 'ext-mongodb can end PHP with a fatal error', key);
    const effect = DEPRECATED.get(value.kind);
    if (effect) found('deprecated-type', `deprecated type ${value.kind} at %`, effect, key);
    if (value.kind === 'binary' && !fitsSubtype(value.subtype, value.hex)) {
      const what = value.subtype === 9 ? 'Binary of subtype 9 that is no vector' : 'UUID that is not 16 bytes';
      found('invalid-binary', `${what} at %`, 'versions of ext-mongodb after 2.0 refuse to read it', key);
    }
    if (effect || value.kind === 'null' || value.kind === 'unreadable') continue;
    path.push(key);
    if (isBranch(value))
      examine(value, visitor, path, key === 'coordinates' ? (geometry ??= geometryOf(branch)) : variant);
    else visitor.onShape(value, path, variant);
    path.pop();
  }
  if (hasOddKeys) {
    const effect = 'PHP numbers its elements by position, and saving it loses the keys';
    found('odd-array-keys', 'array at % with keys other than 0..n-1', effect);
  }
  for (const [key, count] of counts.size < index ? counts : []) {
    const effect = key === PCLASS ? 'the last that names a Persistable class picks the class' : 'PHP keeps the last';
    if (count > 1) found('duplicate-key', `duplicate key at %, ${count} times`, effect, key);
  }
}

/** In GeoJSON, the `type` beside the coordinates says how deeply they nest. */
function geometryOf({ entries }: Branch): string {
  for (const [key, value] of entries)
    if (key === 'type' && value.kind === 'string' && GEOMETRY.test(value.value)) return value.value;
  return '';
}
