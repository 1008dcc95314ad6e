import { ReferenceEntryPoints } from '../../../properties/implementations/reference-entry-points.js';
import { serve } from '../../../properties/implementations/serve.js';
import type { Int64Mode } from '../../../vectors/exchange.js';
import { EXIT, type Io } from '../io.js';

export interface AdapterFlags {
  readonly int64: Int64Mode;
}

export async function adapterCommand({ int64 }: AdapterFlags, io: Io): Promise<number> {
  await serve(new ReferenceEntryPoints(int64), io.stdin, io.stdout);
  return EXIT.pass;
}
