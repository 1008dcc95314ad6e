import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import type { ClassDeclaration } from '../../vectors/class-table.js';
import { readRequest, writeOutcome } from '../../vectors/exchange.js';
import { InputError, messageOf } from '../../vectors/input-error.js';
import { asArray, asObject, NotationError, type JsonObject } from '../../vectors/notation/json-fields.js';
import { PROTOCOL_VERSION } from './read-identity.js';
import type { Implementation } from './implementation.js';

/** Makes an adapter program of an implementation: answers the protocol until the input ends. */
export async function serve(implementation: Implementation, input: Readable, output: Writable): Promise<void> {
  let lineNumber = 0;
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    lineNumber++;
    if (line.trim() === '') continue;
    const message = parseMessage(line, lineNumber);
    const fields = await respond(implementation, message);
    if (!(await send(output, `${JSON.stringify({ id: message.id, ...fields })}\n`))) break;
  }
  await implementation.stop();
}

/** Waits until the text has gone out, so that a slow reader slows the writer. False once nobody reads any more. */
export function send(output: Writable, text: string): Promise<boolean> {
  return new Promise((resolve) => output.write(text, (error) => resolve(!error)));
}

function parseMessage(line: string, lineNumber: number): JsonObject {
  try {
    return asObject(JSON.parse(line.trim()));
  } catch (error) {
    throw new InputError(`line ${lineNumber} of the input is not a JSON object: ${messageOf(error)}`);
  }
}

async function respond(implementation: Implementation, message: JsonObject): Promise<object> {
  try {
    if (message.op === 'start') {
      const classes = [
        ...asArray(message.classes ?? []),
        ...asArray(message.phpClasses ?? []),
      ] as readonly ClassDeclaration[];
      return { protocol: PROTOCOL_VERSION, ...(await implementation.start(classes)) };
    }
    const answer = await implementation.answer(readRequest(message));
    if (answer.kind === 'skip') return { skip: answer.reason };
    if (answer.kind === 'breakdown' || answer.kind === 'lost') throw new Error('The implementation broke down');
    return { ...writeOutcome(answer), hooks: answer.hooks?.length ? answer.hooks : undefined };
  } catch (error) {
    if (message.op === 'start' && error instanceof NotationError) throw new InputError(`"classes": ${error.message}`);
    if (error instanceof NotationError) return { skip: `cannot read the request: ${error.message}` };
    throw error;
  }
}
