// The route that docs/codec.md gives a Node service, as an implementation: the official driver, a PhpBridge, and a real connection.
import type * as Mongodb from 'mongodb';
import type { Answer, Implementation } from '../../../properties/implementations/implementation.js';
import { outcomeOfError } from '../../../properties/implementations/in-process.js';
import { ReferenceValues } from '../../../properties/implementations/reference-values.js';
import { CaseScript } from '../../../properties/implementations/server/case-script.js';
import { startServer, type Server } from '../../../properties/implementations/server/server.js';
import { Javascript, StdClass, type TypeMap } from '../../../reference/index.js';
import { PhpBridge } from '../../../reference/mongodb/index.js';
import { BUILT_IN_CLASSES } from '../../../vectors/class-table.js';
import { thrown, UNEXPECTED_VALUE, type Request } from '../../../vectors/exchange.js';
import { VALUE_FEATURES } from '../../../vectors/rules.js';
import type { Value } from '../../../vectors/value.js';

export function mongodbDriver({ MongoClient, BSON }: typeof Mongodb, version: string): Implementation {
  const values = new BridgeValues(BUILT_IN_CLASSES);
  const php = new PhpBridge(BSON, { classes: values.registry });
  const script = new CaseScript();
  let server: Server;
  let client: Mongodb.MongoClient;

  async function call(request: Request, collection: Mongodb.Collection): Promise<Answer | undefined> {
    if (request.op === 'decode') {
      if (request.as ?? request.steps?.firstTypeMap)
        return { kind: 'skip', reason: 'the bridge reads documents, each under its own type map' };
      if (asksForArrays(request.typeMap))
        return { kind: 'skip', reason: 'a record stands for an array and an object alike' };
      const last = (await collection.find({}, { raw: true }).toArray()).at(-1);
      return { kind: 'value', value: values.describe(php.read(last ?? {}, values.build(request.typeMap) as TypeMap)) };
    }
    const document = php.document(values.build(request.value) as object);
    const [firstKey] = Object.keys(document);
    if (request.via === 'insert') await collection.insertOne(document);
    else if (request.via === 'query') await collection.findOne(document);
    else if (request.via === 'updateFilter') await collection.updateOne(document, { $set: { a: 1 } });
    else if (firstKey === '0') await collection.updateOne({}, Object.values<Mongodb.Document>(document));
    else if (firstKey?.startsWith('$')) await collection.updateOne({}, document);
    else await collection.replaceOne({}, document);
    return undefined;
  }

  return {
    async start() {
      server = await startServer(script.answer);
      client = await new MongoClient(server.uri, { maxPoolSize: 4 }).connect();
      const features = [...VALUE_FEATURES, 'cursor', 'insert', 'update', 'query'] as const;
      return { name: 'mongodb with PhpBridge', version, features, int64: 'object' };
    },
    async answer(request) {
      const database = script.open(request);
      try {
        return (
          (await call(request, client.db(database).collection('cases'))) ?? script.close(database) ?? { kind: 'lost' }
        );
      } catch (error) {
        return BSON.BSONError.isBSONError(error) ? thrown(UNEXPECTED_VALUE, error.message) : outcomeOfError(error);
      } finally {
        script.close(database);
      }
    },
    async stop() {
      await client.close();
      server.close();
    },
  };
}

function asksForArrays(typeMap: Value): boolean {
  if (typeMap.kind === 'string') return typeMap.value.toLowerCase() === 'array';
  return typeMap.kind === 'array' && typeMap.entries.some(([, mapping]) => asksForArrays(mapping));
}

/** Describes a record as the `StdClass` that it stands for. */
class BridgeValues extends ReferenceValues {
  override describe(value: unknown): Value {
    return super.describe(
      value instanceof Javascript && value.scope
        ? new Javascript(value.code, asObject(value.scope) as StdClass)
        : asObject(value),
    );
  }
}

function asObject(value: unknown): unknown {
  const isRecord = value instanceof Object && Object.getPrototypeOf(value) === Object.prototype;
  return isRecord ? new StdClass(Object.entries(value)) : value;
}
