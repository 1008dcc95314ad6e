import type { DumpEntry } from '../../properties/classes/earlier/check-dump.js';
import { readBson } from '../../vectors/bson/read-bson.js';
import { ByteWindow } from './byte-window.js';
import { idOf } from './frames.js';
import { piecesOf, type DumpSource } from './sources.js';

/** The documents of these files as the classes command takes them, one at a time. */
export async function* entriesOf(sources: readonly DumpSource[]): AsyncGenerator<DumpEntry> {
  for (const source of sources) {
    const window = await ByteWindow.open(source.open(), source.name);
    try {
      for await (const [name, piece] of piecesOf(window, source)) {
        const collection = name || source.collection || '-';
        if ('tree' in piece) {
          const { bytes, tree, isWhole } = piece;
          yield { kind: 'document', collection, bytes, tree: isWhole ? tree : readBson(bytes) };
        } else if ('problem' in piece) {
          const why = typeof piece.problem === 'string' ? piece.problem : piece.problem.message;
          yield { kind: 'corrupt', collection, why, id: piece.bytes && idOf(piece.bytes) };
        } else if (piece.loss) yield { kind: 'incomplete', collection, why: piece.loss.what };
      }
    } finally {
      await window.close();
    }
    if (window.failure) yield { kind: 'incomplete', collection: source.collection || '-', why: window.failure };
  }
}
