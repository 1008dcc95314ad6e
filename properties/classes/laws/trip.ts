import type { ObjectValue } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { Reading } from '../documents/reader.js';
import type { Written } from '../documents/writer.js';

/** What the laws know of one object that is written and read. */
export interface Trip {
  readonly application: Application;
  readonly reading: Reading;
  readonly stored: ObjectValue;
  readonly written: Written;
}
