import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { readRequest, writeRequest, type Request } from '../../vectors/exchange.js';
import type { JsonObject } from '../../vectors/notation/json-fields.js';

export interface LogSizes {
  readonly pageLength: number;
  /** So many full pages can be sent again. */
  readonly pages: number;
  /** A run that has filled more than these packs them. */
  readonly unpackedPages: number;
}

/** A default run packs nothing, and can send all of its requests again. */
const USUAL_SIZES: LogSizes = { pageLength: 2000, pages: 25, unpackedPages: 20 };

class Page {
  #requests: Request[] = [];
  #packed: Buffer | undefined;

  /** Returns its new length. */
  add(request: Request): number {
    return this.#requests.push(request);
  }

  pack(): void {
    this.#packed ??= deflateRawSync(JSON.stringify(this.#requests.map(writeRequest)), { level: 1 });
    this.#requests = [];
  }

  read(): readonly Request[] {
    if (!this.#packed) return this.#requests;
    return (JSON.parse(inflateRawSync(this.#packed).toString()) as JsonObject[]).map(readRequest);
  }
}

/**
 * The latest requests of one process. Each failure holds on to those before it, and so a long search on code with bugs
 * holds on to all. Once a run is that long, its requests are kept packed.
 */
export class RequestLog {
  #fullPages: readonly Page[] = [];
  #page = new Page();
  #length = 0;
  #pagesOfRun = 0;

  constructor(private readonly sizes = USUAL_SIZES) {}

  get isEmpty(): boolean {
    return this.#length === 0 && this.#fullPages.length === 0;
  }

  add(request: Request): void {
    this.#length = this.#page.add(request);
    if (this.#length < this.sizes.pageLength) return;
    const pages = [...this.#fullPages, this.#page];
    if (++this.#pagesOfRun > this.sizes.unpackedPages) for (const page of pages) page.pack();
    this.#begin(pages.slice(-this.sizes.pages));
  }

  /** For a new process. */
  clear(): void {
    this.#begin([]);
  }

  /** Gives, whenever it is called, the requests that are in the log now. */
  snapshot(): () => readonly Request[] {
    const [fullPages, page, length] = [this.#fullPages, this.#page, this.#length];
    return () => [...fullPages.flatMap((each) => each.read()), ...page.read().slice(0, length)];
  }

  #begin(fullPages: readonly Page[]): void {
    [this.#fullPages, this.#page, this.#length] = [fullPages, new Page(), 0];
  }
}
