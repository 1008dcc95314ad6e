import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { featuresOfCall } from '../../vectors/calls.js';
import { BUILT_IN_CLASSES, type ClassDeclaration } from '../../vectors/class-table.js';
import { readRequest, writeOutcome, type Request } from '../../vectors/exchange.js';
import { formOf } from '../../vectors/forms/forms.js';
import { InputError, messageOf } from '../../vectors/input-error.js';
import { asArray, asObject, NotationError, type JsonObject } from '../../vectors/notation/json-fields.js';
import { PROTOCOL_VERSION } from './read-identity.js';
import type { Identity, Implementation } from './implementation.js';

/** Makes an adapter program of an implementation: answers the protocol until the input ends. */
export async function serve(implementation: Implementation, input: Readable, output: Writable): Promise<void> {
  const responder = new Responder(implementation);
  let lineNumber = 0;
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    lineNumber++;
    if (line.trim() === '') continue;
    const message = parseMessage(line, lineNumber);
    const fields = await responder.respond(message);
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

class Responder {
  #identity: Identity | undefined;

  constructor(private readonly implementation: Implementation) {}

  async respond(message: JsonObject): Promise<object> {
    try {
      return await (message.op === 'start' ? this.#start(message) : this.#answer(readRequest(message)));
    } catch (error) {
      if (message.op === 'start' && error instanceof NotationError) throw new InputError(`"classes": ${error.message}`);
      if (error instanceof NotationError) return { skip: `cannot read the request: ${error.message}` };
      throw error;
    }
  }

  async #start({ classes, phpClasses }: JsonObject): Promise<object> {
    const declarations = [...asArray(classes ?? []), ...asArray(phpClasses ?? [])] as readonly ClassDeclaration[];
    this.#identity = await this.implementation.start(declarations);
    return { protocol: PROTOCOL_VERSION, ...this.#identity };
  }

  async #answer(request: Request): Promise<object> {
    // A person may paste a request without a "start" before it.
    const { features } = (this.#identity ??= await this.implementation.start(BUILT_IN_CLASSES.declarations));
    const lacking = featuresOfCallAndForm(request).find((feature) => !features.includes(feature));
    if (lacking) return { skip: `this adapter lacks the feature ${lacking}` };
    const answer = await this.implementation.answer(request);
    if (answer.kind === 'skip') return { skip: answer.reason };
    if (answer.kind === 'breakdown' || answer.kind === 'lost') throw new Error('The implementation broke down');
    return { ...writeOutcome(answer), hooks: answer.hooks?.length ? answer.hooks : undefined };
  }
}

/** An implementation that lacks one would answer as for a plain conversion, which would look right and be wrong. */
function featuresOfCallAndForm({ via, form }: Request): string[] {
  return [...(via ? featuresOfCall(via) : []), ...(form ? [formOf(form).feature] : [])];
}
