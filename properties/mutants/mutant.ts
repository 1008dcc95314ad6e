import { readBsonOrDamage } from '../../vectors/bson/read-bson.js';
import { writeBson } from '../../vectors/bson/write-bson.js';
import { entryPointOf, type EntryPoint, type Via } from '../../vectors/calls.js';
import type { DecodeRequest, Request } from '../../vectors/exchange.js';
import type { RuleId } from '../../vectors/rule-id.js';
import { array, isContainer, mapValues, withEntry } from '../../vectors/value.js';
import type { ArrayValue, Container, Entry, ObjectValue, Value } from '../../vectors/value.js';
import { fieldPathsOf } from '../cases/field-paths.js';
import type { Answer, Implementation } from '../implementations/implementation.js';

/** A change of behaviour, laid over any implementation: the reference, or the real extension. */
export type Layer = (request: Request, next: (request: Request) => Promise<Answer>) => Promise<Answer>;

export interface Mutant {
  /** The one mistake that it makes. */
  readonly mistake: string;
  /** The rule that must take the blame. */
  readonly rule: RuleId;
  readonly layer: Layer;
  /** It shows only at an entry point or through a feature that the plain reference does not declare. */
  readonly needsDriver?: boolean;
}

export function mutant(rule: RuleId, mistake: string, layer: Layer): Mutant {
  return { rule, mistake, layer };
}

/** A mistake whose layer keeps something from request to request. Each new process begins without it. */
export interface StatefulMutant {
  readonly mistake: string;
  readonly rule: RuleId;
  readonly start: () => Layer;
}

export function withMutants(base: Implementation, mutants: readonly (Mutant | StatefulMutant)[]): Implementation {
  const begin = (): Implementation =>
    layered(base, ...mutants.map((each) => ('start' in each ? each.start() : each.layer)));
  let current = begin();
  return {
    ...current,
    answer: (request) => current.answer(request),
    async restart(): Promise<void> {
      current = begin();
      await base.restart?.();
    },
  };
}

export function layered(base: Implementation, ...layers: readonly Layer[]): Implementation {
  const answer = layers.reduce<Implementation['answer']>(
    (next, layer) => (request: Request) => layer(request, next),
    (request: Request) => base.answer(request),
  );
  return {
    start: (classes) => base.start(classes),
    answer,
    restart: async () => base.restart?.(),
    repeat: base.repeat?.bind(base),
    stop: () => base.stop(),
    ending: () => base.ending?.(),
  };
}

/** Only at this entry point, or by this one call. */
export function at(where: EntryPoint | Via, layer: Layer): Layer {
  return (request, next) =>
    request.via && [request.via, entryPointOf(request.via)].includes(where) ? layer(request, next) : next(request);
}

export interface PlaceOfValue {
  /** Empty at the root. */
  readonly path: readonly string[];
  /** The arrays and objects around it, the nearest last. A hook's data is not one of them. */
  readonly around: readonly Container[];
  readonly isHookData: boolean;
}

export type Rewrite = (value: Value, place: PlaceOfValue) => Value | false | undefined;

/** Applies the rewrite from the leaves up. Where it gives nothing, the value stays. */
export function rewritten(
  value: Value,
  rewrite: Rewrite,
  place: PlaceOfValue = { path: [], around: [], isHookData: false },
): Value {
  if (!isContainer(value)) return rewrite(value, place) || value;
  const around = place.isHookData ? place.around : [...place.around, value];
  let node = mapValues(value, (child, key) =>
    rewritten(child, rewrite, { path: [...place.path, key], around, isHookData: false }),
  );
  if (node.kind === 'object' && node.data)
    node = { ...node, data: rewritten(node.data, rewrite, { ...place, around, isHookData: true }) };
  return rewrite(node, place) || node;
}

/** Changes the PHP value before it is encoded. */
export function onValue(rewrite: Rewrite): Layer {
  return (request, next) =>
    next(request.op === 'encode' ? { ...request, value: rewritten(request.value, rewrite) } : request);
}

/** Changes the BSON that was written. */
export function onWritten(rewrite: Rewrite): Layer {
  return async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'bson' ? { ...answer, bson: rewrittenBson(answer.bson, rewrite) } : answer;
  };
}

export function onDecodeRequest(change: (request: DecodeRequest) => Partial<DecodeRequest>): Layer {
  return (request, next) => next(request.op === 'decode' ? { ...request, ...change(request) } : request);
}

/** Changes the BSON before it is decoded. */
export function onDocument(rewrite: Rewrite): Layer {
  return onDecodeRequest(({ bson }) => ({ bson: rewrittenBson(bson, rewrite) }));
}

export function onTypeMap(change: (typeMap: ArrayValue, document: ObjectValue) => ArrayValue): Layer {
  return onDecodeRequest(({ typeMap, bson }) => {
    const document = readBsonOrDamage(bson);
    return document.kind === 'object' ? { typeMap: change(typeMap, document) } : {};
  });
}

export function onFieldPaths(change: (paths: readonly Entry[], document: ObjectValue) => readonly Entry[]): Layer {
  return onTypeMap((typeMap, document) => {
    const paths = fieldPathsOf(typeMap);
    const changed = change(paths, document);
    const distinct = changed.filter(([path], index) => changed.findIndex(([other]) => other === path) === index);
    return paths.length === 0 ? typeMap : withEntry(typeMap, 'fieldPaths', array(distinct));
  });
}

/** Changes the PHP value that was decoded. */
export function onDecoded(rewrite: Rewrite): Layer {
  return async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'value' ? { ...answer, value: rewritten(answer.value, rewrite) } : answer;
  };
}

export function onError(change: (className: string, request: Request) => string): Layer {
  return async (request, next) => {
    const answer = await next(request);
    return answer.kind === 'error' ? { ...answer, className: change(answer.className, request) } : answer;
  };
}

function rewrittenBson(bytes: Buffer, rewrite: Rewrite): Buffer {
  const tree = readBsonOrDamage(bytes);
  return tree.kind === 'object' ? writeBson(rewritten(tree, rewrite)) : bytes;
}
