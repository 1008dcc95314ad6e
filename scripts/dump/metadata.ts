/** Before server 8.3, the data of a time series is dumped under its name with this in front. */
export const BUCKETS = 'system.buckets.';

/** What mongodump notes about a collection, as far as it says where the data is. */
export interface Metadata {
  readonly collectionName?: unknown;
  readonly options?: { readonly viewOn?: unknown; readonly timeseries?: unknown } | null;
}

/** Undefined if the text is not a JSON object. */
export function readMetadata(text: string): Metadata | undefined {
  try {
    return text.trimStart().startsWith('{') ? (JSON.parse(text) as Metadata) : undefined;
  } catch {
    return undefined;
  }
}
