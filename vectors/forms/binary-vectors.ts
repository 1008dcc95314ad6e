import { fitsSubtype, VECTOR_SUBTYPE } from '../binary.js';
import { float, int, list, string, type Value } from '../value.js';
import { REFUSED, type FormResult } from './form-row.js';

// A vector's data is the type of its elements, the number of bits of padding, and the elements.

const [FLOAT32, INT8, PACKED_BIT] = [0x27, 0x03, 0x10];

function vectorOf(type: number, elements: Iterable<number>, padding = 0): Value {
  return { kind: 'binary', subtype: VECTOR_SUBTYPE, hex: Buffer.from([type, padding, ...elements]).toString('hex') };
}

export function vectorOfBytes(hex: string): FormResult {
  return fitsSubtype(VECTOR_SUBTYPE, hex) ? { kind: 'binary', subtype: VECTOR_SUBTYPE, hex } : REFUSED;
}

export function vectorOfFloats(values: readonly Value[]): FormResult {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) {
    // The bits of a NaN depend on the processor.
    if (value.kind !== 'float' || Number.isNaN(value.value)) return undefined;
    bytes.writeFloatLE(value.value, 4 * index);
  }
  return vectorOf(FLOAT32, bytes);
}

export function vectorOfInts(values: readonly Value[]): FormResult {
  const ints = values.flatMap((value) => (value.kind === 'int' ? Number(value.value) : []));
  if (ints.length < values.length) return undefined;
  return ints.every((each) => each >= -128 && each <= 127) ? vectorOf(INT8, ints) : REFUSED;
}

export function vectorOfBits(values: readonly Value[]): FormResult {
  const bits = values.flatMap((value) => (value.kind === 'int' || value.kind === 'bool' ? Number(value.value) : []));
  if (bits.length < values.length) return undefined;
  if (bits.some((bit) => bit !== 0 && bit !== 1)) return REFUSED;
  const bytes = (bits.join('').match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  return vectorOf(PACKED_BIT, bytes, 8 * bytes.length - bits.length);
}

/** The name of a vector's type, and its elements. */
export function contentOfVector({ subtype, hex }: { subtype: number; hex: string }): [Value, Value] | undefined {
  if (subtype !== VECTOR_SUBTYPE || !fitsSubtype(subtype, hex)) return undefined;
  const [type, padding = 0, ...elements] = Buffer.from(hex, 'hex');
  const bytes = Buffer.from(elements);
  if (type === INT8) return [string('Int8'), list(elements.map((_, index) => int(bytes.readInt8(index))))];
  if (type === FLOAT32) {
    const floats = Array.from({ length: bytes.length / 4 }, (_, index) => float(bytes.readFloatLE(4 * index)));
    return [string('Float32'), list(floats)];
  }
  const bits = elements.flatMap((byte) => [7, 6, 5, 4, 3, 2, 1, 0].map((place) => int((byte >> place) & 1)));
  return [string('PackedBit'), list(bits.slice(0, bits.length - padding))];
}
