import type { Application } from '../application.js';
import type { Written } from '../store.js';

/** What the laws know of one object that was written. */
export interface Trip {
  readonly application: Application;
  readonly written: Written;
  readonly hasCodec: boolean;
  /** Its recipe has a value that no type asked for. */
  readonly hasGuess: boolean;
  /** One of those is inside an array, whose keys are then a guess too. */
  readonly hasGuessedArray: boolean;
}
