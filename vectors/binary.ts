const UUID_SUBTYPES = [3, 4];
export const VECTOR_SUBTYPE = 9;

/** Whether the data is what its subtype promises. Newer versions of the extension refuse it otherwise. */
export function fitsSubtype(subtype: number, hex: string): boolean {
  if (UUID_SUBTYPES.includes(subtype)) return hex.length === 32;
  return subtype !== VECTOR_SUBTYPE || isVector(Buffer.from(hex, 'hex'));
}

/** The type of its elements, the number of bits of padding, and the elements. */
function isVector(bytes: Buffer): boolean {
  const [type, padding] = bytes;
  if (padding === undefined) return false;
  if (type === 0x27) return padding === 0 && bytes.length % 4 === 2;
  if (type === 0x03 || padding === 0) return padding === 0 && (type === 0x03 || type === 0x10);
  return type === 0x10 && padding < 8 && bytes.length > 2 && (bytes.at(-1) ?? 0) % 2 ** padding === 0;
}
