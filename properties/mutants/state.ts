import { thrown, UNEXPECTED_VALUE } from '../../vectors/exchange.js';
import { REPEATABLE_RULE } from '../../vectors/rules.js';
import { NULL, withEntry, type ArrayValue } from '../../vectors/value.js';
import { onValue, type Layer, type StatefulMutant } from './mutant.js';
import { withEntries } from './shapes.js';

/** Lets each request finish before the next begins, as in a process of its own. */
function inTurn(layer: Layer): Layer {
  let previous: Promise<unknown> = Promise.resolve();
  return (request, next) => {
    const answer = previous.then(() => layer(request, next));
    previous = answer;
    return answer;
  };
}

const stateful = (mistake: string, start: () => Layer): StatefulMutant => ({
  rule: REPEATABLE_RULE,
  mistake,
  start: () => inTurn(start()),
});

export const STATE_MUTANTS: readonly StatefulMutant[] = [
  stateful('leaves a field in its buffer when it refuses', () => {
    let isDirty = false;
    return async (request, next) => {
      if (request.op !== 'encode') return next(request);
      const answer = await next(
        isDirty && request.value.kind === 'array'
          ? { ...request, value: withEntry(request.value, 'left', NULL) }
          : request,
      );
      isDirty = answer.kind === 'error';
      return answer;
    };
  }),
  stateful('keeps the last type map when it is given none', () => {
    let last: ArrayValue | undefined;
    return async (request, next) => {
      if (request.op !== 'decode') return next(request);
      const answer = await next({
        ...request,
        typeMap: request.typeMap.entries.length > 0 ? request.typeMap : (last ?? request.typeMap),
      });
      if (request.typeMap.entries.length > 0 && answer.kind === 'value') last = request.typeMap;
      return answer;
    };
  }),
  stateful('stays locked after a hook has thrown in decoding', () => {
    let isLocked = false;
    return async (request, next) => {
      const answer = isLocked && request.op === 'decode' ? thrown(UNEXPECTED_VALUE) : await next(request);
      isLocked ||= request.op === 'decode' && answer.kind === 'error' && answer.className === 'DomainException';
      return answer;
    };
  }),
  stateful("caches a class's dynamic properties from its first object", () => {
    let names: Set<string> | undefined;
    return onValue((value) => {
      if (value.kind !== 'object' || value.className !== 'SuitePlain') return undefined;
      const known = (names ??= new Set(value.entries.map(([key]) => key)));
      return withEntries(value, (entries) => entries.filter(([key]) => known.has(key)));
    });
  }),
];
