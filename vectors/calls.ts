import type { Argument, Call, Asking, EntryPoint, DriverOperation, ReplyShape } from './call-row.js';
import { CALLS } from './call-table.js';

export { CALL_FEATURES, ENTRY_POINTS, type Call, type EntryPoint } from './call-row.js';

export type Via = keyof typeof CALLS;
export const VIAS = Object.keys(CALLS) as readonly Via[];

export function callOf(via: Via): Call {
  return CALLS[via];
}

export function entryPointOf(via: Via): EntryPoint {
  return CALLS[via].entryPoint;
}

/** What an adapter declares if it makes the call. */
export function featuresOfCall(via: Via): string[] {
  const { entryPoint, feature } = callOf(via);
  return feature ? [entryPoint, feature] : [entryPoint];
}

export function carries(via: Via, op: 'encode' | 'decode'): boolean {
  return CALLS[via][op] !== null;
}

export function takes(via: Via | undefined, ...shapes: readonly Argument[]): boolean {
  return via !== undefined && shapes.includes(CALLS[via].argument);
}

export function needsServer(via: Via | undefined): boolean {
  return via !== undefined && CALLS[via].wire !== null;
}

/** Where the value of a call that sends it lies. */
export function sendingOf(
  via: Via | undefined,
): { readonly sentBy: DriverOperation; readonly path: string } | undefined {
  const wire = via && callOf(via).wire;
  return wire && 'sentBy' in wire ? wire : undefined;
}

/** How a call that reads a reply comes by it. */
export function replyOf(via: Via | undefined): { readonly askedBy: Asking; readonly reply: ReplyShape } | undefined {
  const wire = via && callOf(via).wire;
  return wire && 'askedBy' in wire ? wire : undefined;
}

export function likeOf(via: Via): Via | null {
  return CALLS[via].like;
}

export function isCursor(via: Via | undefined): boolean {
  return takes(via, 'cursor');
}

export function isResave(via: Via | undefined): boolean {
  return takes(via, 'resaved bytes');
}

export function isOption(via: Via | undefined): boolean {
  return via !== undefined && callOf(via).rules.includes('encode/option/value');
}

export function takesWrapped(via: Via | undefined): boolean {
  return takes(via, 'wrapped value', 'wrapped list');
}
