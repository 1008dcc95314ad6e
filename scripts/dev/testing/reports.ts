import assert from 'node:assert/strict';
import { referenceImplementation } from '../../../properties/implementations/reference.js';
import { MUTANTS } from '../../../properties/mutants/index.js';
import { layered } from '../../../properties/mutants/mutant.js';
import { checkWith } from '../../../properties/runner/check.js';

/** A check without the cases past thresholds, which take most of a short run's time. */
export const quickCheck = (implementation, options) => checkWith(implementation, { thresholds: false, ...options });

export const withLayers = (...layers) => layered(referenceImplementation(), ...layers);

export function mutantLayer(words) {
  const found = MUTANTS.filter(({ mistake }) => mistake.includes(words));
  assert.equal(found.length, 1, `one mutant that ${words}`);
  return found[0].layer;
}

export const withMutants = (...mistakes) => withLayers(...mistakes.map(mutantLayer));

export function declaring(implementation, changes) {
  return { ...implementation, start: async (classes) => ({ ...(await implementation.start(classes)), ...changes }) };
}

export const idsWith = (report, status) => report.rules.filter((rule) => rule.status === status).map(({ id }) => id);
export const ruleIn = (report, id) => report.rules.find((rule) => rule.id === id);

/** A mistake that no vector shows. */
export const RARE_MISTAKE = 'forgets __pclass in a list inside a hook';
