import { cursorReply, startServer, WRITTEN } from '../server.js';
import { documentOf, documentsOf, elementsOf, fieldOf, textOfField } from '../wire.js';

/** The scripted server, with a script that hands back what it was given. It has no queries: every filter matches all. */
export async function startStore() {
  const collections = new Map();
  const messages = [];
  const cursors = [];
  const server = await startServer((message) => {
    const [first] = elementsOf(message.command);
    const isMore = first?.key === 'getMore';
    const name = `${textOfField(fieldOf(message.command, '$db'))}.${textOfField(isMore ? fieldOf(message.command, 'collection') : first)}`;
    const stored = collections.get(name) ?? [];
    messages.push({ verb: first?.key, name, message });
    if (first?.key === 'insert') collections.set(name, [...stored, ...documentsOf(message, 'documents')]);
    else if (first?.key === 'update')
      collections.set(
        name,
        documentsOf(message, 'updates').map((update) => fieldOf(update, 'u').payload),
      );
    else if (first?.key === 'drop') collections.delete(name);
    else if (first?.key === 'find' || isMore) {
      const hidesId = fieldOf(fieldOf(message.command, 'projection')?.payload, '_id');
      const projected = stored.map((bytes) =>
        hidesId ? documentOf(elementsOf(bytes).filter(({ key }) => key !== '_id')) : bytes,
      );
      const id = isMore ? first.payload.readInt32LE() : cursors.push(projected);
      const batch = cursors[id - 1].splice(0, fieldOf(message.command, 'batchSize')?.payload.readInt32LE() ?? Infinity);
      return cursorReply(name, batch, !isMore, cursors[id - 1].length > 0 ? id : 0);
    } else return undefined;
    return WRITTEN;
  });
  return { ...server, collections, messages };
}
