import type { ObjectValue } from '../../../vectors/value.js';
import type { Application } from '../application.js';
import type { Reading } from '../documents/reader.js';
import type { Written } from '../documents/writer.js';

/** What the laws know of one document that is read. */
export interface Trip {
  readonly application: Application;
  readonly reading: Reading;
  readonly stored: ObjectValue;
  /** Absent if no recipe made the document. */
  readonly written?: Written;
}

/** The trip of a document whose object is known, so that what is read can be compared with it. */
export interface RoundTrip extends Trip {
  readonly written: Written;
}
