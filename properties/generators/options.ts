import type { Feature } from '../../vectors/rules.js';

export interface GeneratorOptions {
  /** Keeps to what an adapter with these features can be sent. Default: all. */
  readonly features?: readonly Feature[];
  /** Roughly how many values a tree holds. Default 24; a few trees hold a long array besides. */
  readonly maxNodes?: number;
}
