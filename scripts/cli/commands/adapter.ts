import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { serve } from '../../../properties/implementations/serve.js';
import type { Int64Mode } from '../../../vectors/exchange.js';
import { EXIT, type Io } from '../io.js';

export interface AdapterFlags {
  readonly int64: Int64Mode;
}

export async function adapterCommand({ int64 }: AdapterFlags, io: Io): Promise<number> {
  await serve(referenceImplementation({ int64 }), io.stdin, io.stdout);
  return EXIT.pass;
}
